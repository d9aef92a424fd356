//! `domls check`

use std::cell::{Cell, RefCell};
use std::num::NonZeroUsize;

use clap::Args;
use domls::{DOMError, IdentityConstraint, KeyFields, Prefixes, Schema, Severity, XmlReader};
use rayon::prelude::*;

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};
use crate::hints;
use crate::ordered::{InOrder, Step, StepOption};
use crate::place::Place;
use crate::progress::Progress;
use crate::reading::Reading;
use crate::schema;

#[derive(Args)]
pub struct Options {
    /// Paths, URLs, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<Place>,
    /// Validate against the DTD or, without one, the local schemas that `xsi` attributes name;
    /// implies --load-external
    #[arg(long)]
    validate: bool,
    /// Validate against this XML Schema; repeat it for a schema of several documents
    #[arg(long, value_name = "FILE")]
    schema: Vec<Place>,
    /// Stop reading a file after this many errors
    #[arg(long, value_name = "N")]
    max_errors: Option<NonZeroUsize>,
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

/// How many files are checked at once. Their messages wait, so that they are printed in order.
const BATCH: usize = 64;
/// The most messages that wait for one file. After that they are printed as they come.
const MOST_WAITING: usize = 1000;

/// What all files are checked with.
struct Job<'a> {
    options: &'a Options,
    reading: &'a Reading,
    schema: Option<Schema>,
}

pub fn run(options: &Options, reading: &Reading) -> Result<Status, Failure> {
    let mut job = Job { options, reading, schema: None };
    if !options.schema.is_empty() {
        match schema::compile(&options.schema, reading)? {
            Ok(compiled) => job.schema = Some(compiled.schema),
            Err(status) => return Ok(status),
        }
    }
    if let [file] = &options.files[..] {
        return conclude(file, check(file, &job, &|diagnostic| diagnostic.print()));
    }
    let progress = Progress::of_files(options.files.len());
    let mut highest = Status::Done;
    for files in options.files.chunks(BATCH) {
        let checked = files.par_iter().map(|file| {
            let waiting = RefCell::new(Vec::new());
            let outcome = check(file, &job, &|diagnostic| {
                let mut waiting = waiting.borrow_mut();
                waiting.push(diagnostic);
                if waiting.len() == MOST_WAITING {
                    waiting.drain(..).for_each(|diagnostic| diagnostic.print());
                }
            });
            progress.add_one();
            (waiting.into_inner(), outcome)
        });
        for (file, (diagnostics, outcome)) in files.iter().zip(checked.collect::<Vec<_>>()) {
            diagnostics.iter().for_each(Diagnostic::print);
            highest = highest.max(conclude(file, outcome)?);
        }
    }
    Ok(highest)
}

/// A misuse ends the command; any other failure only its file.
fn conclude(file: &Place, outcome: Result<Status, Failure>) -> Result<Status, Failure> {
    match outcome {
        Err(failure @ Failure::Error(Status::Usage, _)) => Err(failure),
        outcome => Ok(outcome.unwrap_or_else(|failure| failure.in_file(file).report())),
    }
}

/// Tells of every error that the reader can go on after, and gives the status for them.
fn check(file: &Place, job: &Job<'_>, tell: &dyn Fn(Diagnostic)) -> Result<Status, Failure> {
    let Job { options, reading, schema } = job;
    let status = Cell::new(Status::Done);
    let errors_left = Cell::new(options.max_errors.map_or(usize::MAX, NonZeroUsize::get));
    let mut parser = reading.parser_that_validates(options.validate)?;
    if let Some(schema) = schema {
        parser.dom_config_mut().set_schema(schema);
    }
    parser.dom_config_mut().set_error_handler(|error: &DOMError| {
        if error.severity() != Severity::FatalError {
            tell(Diagnostic::of(error, false).in_file(file));
        }
        if error.severity() == Severity::Error {
            errors_left.update(|left| left.saturating_sub(1));
            // A file that is not well-formed is not called invalid as well.
            if status.get() != Status::Refused {
                status.set(Status::of(error));
            }
        }
        errors_left.get() > 0
    });
    let input = reading.with_encoding(file.input());
    let mut reader = crate::outside::reader(file, input, parser.dom_config())?;
    if options.files.len() == 1 {
        let progress = Progress::of_bytes(file, reader.total_size());
        reader.set_progress_callback(move |position| progress.set(position));
    }
    match read_to_end(&mut reader, options, reading) {
        // It has stopped at an error that has been told.
        Err(_) if errors_left.get() == 0 || status.get() == Status::WrongSchema => {}
        outcome => outcome?,
    }
    if let Some(help) = hints::for_no_match(reader.hint()) {
        let warning = Diagnostic::warning("a path of a constraint matches nothing");
        tell(warning.with_help(Some(help)).in_file(file));
    }
    Ok(status.get())
}

fn read_to_end(
    reader: &mut XmlReader<'_>,
    options: &Options,
    reading: &Reading,
) -> Result<(), Failure> {
    let prefixes = reading.paths.prefixes(reader.root_prefixes()?);
    reader.check(&constraints(&options.constraints.0, &prefixes, reading)?)?;
    Ok(())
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
