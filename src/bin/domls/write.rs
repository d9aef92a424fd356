//! `domls write`

use clap::{Args, ValueEnum};
use domls::{Document, LSSerializer, PathFilter, Prefixes, XmlPath, parameter};

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::hints;
use crate::outside::refuse_writing_back;
use crate::place::Rewrite;
use crate::reading::Reading;
use crate::settings::{self, Setting};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    places: Rewrite,
    /// The output's encoding [default: the input's]
    #[arg(long)]
    encoding: Option<String>,
    /// The line end [default: the platform's]
    #[arg(long, ignore_case = true)]
    newline: Option<Newline>,
    /// The language to write
    #[arg(long, value_parser = ["xml", "html", "xhtml"], default_value = "xml")]
    method: String,
    /// Keep the source's spelling, byte for byte
    #[arg(long)]
    preserve: bool,
    /// Leave out what a path matches
    #[arg(long, value_name = "PATH")]
    drop: Vec<String>,
    /// Leave out the tags of what a path matches, and keep its content
    #[arg(long, value_name = "PATH")]
    unwrap: Vec<String>,
    /// Set a serializer parameter
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<Setting>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Newline {
    Lf,
    Crlf,
    Cr,
}

pub fn run(options: &Options, reading: &Reading) -> Result<(), Failure> {
    let target = options.places.target()?;
    refuse_writing_back(&options.places.file, target, reading.parser()?.dom_config())?;
    let mut serializer = serializer(options)?;
    let document = reading.load(&options.places.file)?;
    if !options.drop.is_empty() || !options.unwrap.is_empty() {
        let mut filter = PathFilter::new();
        for path in &options.drop {
            filter = filter.and_dropping(compile(path, reading, &document)?)?;
        }
        for path in &options.unwrap {
            filter = filter.and_unwrapping(compile(path, reading, &document)?)?;
        }
        serializer.set_filter(filter);
    }
    target.save(&document, &mut serializer, options.encoding.as_deref())
}

fn serializer(options: &Options) -> Result<LSSerializer<'static>, Failure> {
    let mut serializer = settings::serializer();
    serializer.set_new_line(options.newline.map(|newline| match newline {
        Newline::Lf => "\n",
        Newline::Crlf => "\r\n",
        Newline::Cr => "\r",
    }));
    let config = serializer.dom_config_mut();
    config.set_parameter("method", options.method.as_str())?;
    config.set(parameter::PRESERVE_SOURCE, options.preserve)?;
    config.set(parameter::FINAL_NEWLINE, true)?;
    settings::apply(&options.set, config)?;
    if options.preserve && !config.get(parameter::PRESERVE_SOURCE) {
        return Err(Failure::usage("a parameter given with --set rules out --preserve"));
    }
    if options.newline.is_some() && config.get(parameter::PRESERVE_SOURCE) {
        Diagnostic::warning("--newline does not change the line ends of a preserved source")
            .print();
    }
    // These two forms are exact to the last byte.
    if config.get(parameter::PRESERVE_SOURCE) || config.get(parameter::CANONICAL_FORM) {
        config.set(parameter::FINAL_NEWLINE, false)?;
    }
    Ok(serializer)
}

/// Warns of a path that matches nothing, since what it was meant to remove is then written.
fn compile(text: &str, reading: &Reading, document: &Document) -> Result<XmlPath, Failure> {
    let prefixes = reading.prefixes(Prefixes::in_scope_at(document));
    let path = reading.paths.compile_for(text, &prefixes, document)?;
    let mut matches = path.select(document);
    if matches.next().is_none() {
        let warning = Diagnostic::warning(format_args!("the path `{text}` matches nothing"));
        warning.with_help(hints::for_no_match(matches.hint())).print();
    }
    Ok(path)
}
