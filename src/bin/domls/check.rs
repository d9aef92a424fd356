//! `domls check`

use std::cell::Cell;

use clap::Args;
use domls::{DOMError, IdentityConstraint, KeyFields, Prefixes, Severity};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};
use crate::hints;
use crate::ordered::{InOrder, Step, StepOption};
use crate::place::Place;
use crate::progress::Progress;
use crate::reading::Reading;

#[derive(Args)]
pub struct Options {
    /// Paths, URLs, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<Place>,
    /// Validate against the DTD; implies --load-external
    #[arg(long)]
    validate: bool,
    #[command(flatten)]
    constraints: InOrder<Constraint>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Constraint {
    Unique,
    Key,
    Keyref,
}

impl StepOption for Constraint {
    const ALL: &[(Self, &str, &[&str], &str)] = &[
        (
            Self::Unique,
            "unique",
            &["SELECTOR", "FIELD"],
            "No two selected elements may have the same fields (separate several by commas)",
        ),
        (Self::Key, "key", &["SELECTOR", "FIELD"], "As --unique, and each must have every field"),
        (
            Self::Keyref,
            "keyref",
            &["SELECTOR", "FIELD"],
            "The fields must equal those of an element of the --key or --unique before",
        ),
    ];
}

pub fn run(options: &Options, reading: &Reading) -> Result<Status, Failure> {
    let mut highest = Status::Done;
    for file in &options.files {
        let status = match check(file, options, reading) {
            Err(failure @ Failure::Error(Status::Usage, _)) => return Err(failure),
            outcome => outcome.unwrap_or_else(|failure| failure.in_file(file).report()),
        };
        highest = highest.max(status);
    }
    Ok(highest)
}

/// Prints every error that the reader can go on after, and gives the status for them.
fn check(file: &Place, options: &Options, reading: &Reading) -> Result<Status, Failure> {
    let status = Cell::new(Status::Done);
    let mut parser = reading.parser_that_validates(options.validate)?;
    parser.dom_config_mut().set_error_handler(|error: &DOMError| {
        if error.severity() != Severity::FatalError {
            Diagnostic::of(error, false).in_file(file).print();
        }
        // A file that is not well-formed is not called invalid as well.
        if error.severity() == Severity::Error && status.get() != Status::Refused {
            status.set(Status::of(error));
        }
        true
    });
    let input = reading.with_encoding(file.input());
    let mut reader = crate::outside::reader(file, input, parser.dom_config())?;
    let progress = Progress::of_bytes(file, reader.total_size());
    reader.set_progress_callback(move |position| progress.set(position));
    let prefixes = reading.prefixes(reader.root_prefixes()?);
    reader.check(&constraints(&options.constraints.0, &prefixes, reading)?)?;
    if let Some(help) = hints::for_no_match(reader.hint()) {
        let warning = Diagnostic::warning("a path of a constraint matches nothing");
        warning.with_help(Some(help)).in_file(file).print();
    }
    Ok(status.get())
}

fn constraints(
    steps: &[Step<Constraint>],
    prefixes: &Prefixes,
    reading: &Reading,
) -> Result<Vec<IdentityConstraint>, Failure> {
    let compile = |path: &str| reading.paths.compile(path, prefixes);
    let mut constraints: Vec<IdentityConstraint> = Vec::new();
    for Step { kind, values } in steps {
        let fields = split_fields(&values[1]).map(compile).collect::<Result<Vec<_>, _>>()?;
        let fields = KeyFields::new(compile(&values[0])?, fields)?;
        let constraint = match kind {
            Constraint::Unique => IdentityConstraint::unique(fields),
            Constraint::Key => IdentityConstraint::key(fields),
            Constraint::Keyref => constraints
                .pop()
                .ok_or_else(|| Failure::usage("--keyref must follow the --key that it refers to"))?
                .with_keyref(fields)?,
        };
        constraints.push(constraint);
    }
    Ok(constraints)
}

/// Splits at the commas that are not in a predicate's quotes.
fn split_fields(list: &str) -> impl Iterator<Item = &str> {
    let mut open_quote = None;
    list.split(move |character| {
        match open_quote {
            Some(quote) if character == quote => open_quote = None,
            None if matches!(character, '\'' | '"') => open_quote = Some(character),
            _ => {}
        }
        character == ',' && open_quote.is_none()
    })
}
