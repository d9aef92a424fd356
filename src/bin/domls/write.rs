//! `domls write`

use clap::{Args, ValueEnum};
use domls::{Document, Formatter, LSSerializer, PathFilter, XmlPath, parameter};

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::left_out::LeftOut;
use crate::original::Original;
use crate::outside::refuse_writing_back;
use crate::paths::{refuse_swapped, warn_of_no_match};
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
    /// Remove the white space that fmt would replace
    #[arg(long)]
    minify: bool,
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
    refuse_swapped(options.drop.iter().chain(&options.unwrap), [&options.places.file])?;
    let target = options.places.target()?;
    refuse_writing_back(&options.places.file, target, reading.parser()?.dom_config())?;
    let encoding = options.encoding.as_deref();
    let mut serializer = serializer(options, reading)?;
    if !options.places.in_place {
        let mut document = reading.load(&options.places.file)?;
        leave_out(options, reading, &mut document, &mut serializer)?;
        return target.save(&document, &mut serializer, encoding);
    }
    let original = Original::read(target)?;
    let mut document = original.load(reading)?;
    leave_out(options, reading, &mut document, &mut serializer)?;
    original.replace_with(&settings::to_bytes(&document, &mut serializer, encoding)?)
}

/// Gives the serializer its filter, and takes from the tree the white space that is not wanted.
fn leave_out(
    options: &Options,
    reading: &Reading,
    document: &mut Document,
    serializer: &mut LSSerializer<'_>,
) -> Result<(), Failure> {
    let compile_all = |paths: &[String]| -> Result<Vec<XmlPath>, Failure> {
        paths.iter().map(|path| compile(path, reading, document)).collect()
    };
    let config = serializer.dom_config();
    let left_out = LeftOut {
        dropped: compile_all(&options.drop)?,
        unwrapped: compile_all(&options.unwrap)?,
        has_comments: !config.get(parameter::COMMENTS),
    };
    if options.minify {
        Formatter::new().minify(document);
    } else if config.get(parameter::FORMAT_PRETTY_PRINT) && config.get(parameter::BLANK_LINES) > 0 {
        left_out.close_up(document)?;
    }
    if !left_out.dropped.is_empty() || !left_out.unwrapped.is_empty() {
        let filter =
            left_out.dropped.into_iter().try_fold(PathFilter::new(), PathFilter::and_dropping)?;
        serializer.set_filter(
            left_out.unwrapped.into_iter().try_fold(filter, PathFilter::and_unwrapping)?,
        );
    }
    Ok(())
}

fn serializer(options: &Options, reading: &Reading) -> Result<LSSerializer<'static>, Failure> {
    let mut serializer = reading.serializer()?;
    serializer.set_new_line(options.newline.map(|newline| match newline {
        Newline::Lf => "\n",
        Newline::Crlf => "\r\n",
        Newline::Cr => "\r",
    }));
    let config = serializer.dom_config_mut();
    config.set_parameter("method", options.method.as_str())?;
    config.set(parameter::PRESERVE_SOURCE, options.preserve)?;
    config.set(parameter::FINAL_NEWLINE, true)?;
    config.set(parameter::NEWLINE_AFTER_DECLARATION, !options.minify)?;
    settings::apply(&options.set, config)?;
    if options.minify && config.get(parameter::FORMAT_PRETTY_PRINT) {
        return Err(Failure::usage("`format-pretty-print` rules out --minify"));
    }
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
    let path = reading.paths.compile_for(text, document)?;
    if path.select(document).next().is_none() {
        warn_of_no_match(&path, document);
    }
    Ok(path)
}
