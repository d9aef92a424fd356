//! `domls fmt`

use std::io::{self, Read};

use clap::Args;
use domls::{LSInput, LSOutput, LSSerializer, parameter};
use rayon::prelude::*;

use crate::failure::{Failure, Status};
use crate::outside::refuse_writing_back;
use crate::place::Place;
use crate::progress::{self, Progress};
use crate::reading::Reading;
use crate::settings::{self, Setting};

/// Files formatted side by side before their results are printed, in the order given.
const BATCH: usize = 256;

#[derive(Args)]
pub struct Options {
    /// Paths, URLs, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<Place>,
    /// Write to a path or URL; for one FILE
    #[arg(short, long, value_name = "URI")]
    output: Option<Place>,
    /// Replace each FILE that changes
    #[arg(short, long, conflicts_with = "output")]
    in_place: bool,
    /// Change nothing, and list each FILE that would change
    #[arg(long, conflicts_with_all = ["output", "in_place"])]
    check: bool,
    /// Spaces for each level, or a tab
    #[arg(long, value_name = "N|tab", default_value = "2", value_parser = indentation)]
    indent: String,
    /// Wrap the attributes of a tag that passes this column
    #[arg(long, value_name = "N")]
    width: Option<u64>,
    /// The most blank lines to keep in a row
    #[arg(long, value_name = "N", default_value_t = 1)]
    blank_lines: u64,
    /// Set a serializer parameter
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<Setting>,
}

fn indentation(text: &str) -> Result<String, &'static str> {
    match text.parse::<u8>() {
        Ok(spaces) => Ok(" ".repeat(spaces.into())),
        Err(_) if text == "tab" => Ok("\t".to_owned()),
        Err(_) => Err("expected a number from 0 to 255, or `tab`"),
    }
}

/// What is left to do for a file once it has been formatted.
enum Outcome {
    Nothing,
    Print(Vec<u8>),
    ListAsUnformatted,
}

pub fn run(options: &Options, reading: &Reading) -> Result<Status, Failure> {
    refuse_misuse(options)?;
    for file in &options.files {
        if let Some(target) = if options.in_place { Some(file) } else { options.output.as_ref() } {
            refuse_writing_back(file, target, reading.parser()?.dom_config())?;
        }
    }
    if let (Some(output), [file]) = (&options.output, options.files.as_slice()) {
        output.save(&reading.load(file)?, &mut serializer(options)?, None)?;
        return Ok(Status::Done);
    }
    let progress = Progress::of_files(options.files.len());
    let print = |bytes: &[u8]| progress::suspend(|| Place::Standard.write(bytes, ""));
    let mut highest = Status::Done;
    for files in options.files.chunks(BATCH) {
        let outcomes = files.par_iter().map(|file| format(file, options, reading));
        let outcomes: Vec<_> = outcomes.inspect(|_| progress.add_one()).collect();
        for (file, outcome) in files.iter().zip(outcomes) {
            let (status, printed) = match outcome {
                Ok(Outcome::Nothing) => continue,
                Ok(Outcome::Print(bytes)) => (Status::Done, print(&bytes)),
                Ok(Outcome::ListAsUnformatted) => {
                    (Status::Refused, print(format!("{file}\n").as_bytes()))
                }
                Err(failure) => (failure.in_file(file).report(), Ok(())),
            };
            highest = highest.max(status);
            if let Err(failure) = printed {
                return Ok(highest.max(failure.report()));
            }
        }
    }
    Ok(highest)
}

fn refuse_misuse(options: &Options) -> Result<(), Failure> {
    serializer(options)?;
    if options.output.is_some() && options.files.len() > 1 {
        return Err(Failure::usage("-o takes the output of one FILE; use -i for several"));
    }
    if options.check && options.files.iter().any(|file| matches!(file, Place::Url(_))) {
        return Err(Failure::usage("--check needs files or standard input, not a URL"));
    }
    if options.in_place {
        options.files.iter().try_for_each(|file| file.in_place().map(drop))?;
    }
    Ok(())
}

fn format(file: &Place, options: &Options, reading: &Reading) -> Result<Outcome, Failure> {
    let original =
        read(file).map_err(|cause| Failure::io(format_args!("cannot read {file}"), &cause))?;
    let input = match &original {
        Some(bytes) => LSInput::from_bytes(bytes).with_system_id(file.to_string()),
        None => file.input(),
    };
    let document = reading.parser()?.parse(reading.with_encoding(input))?;
    let mut formatted = Vec::new();
    serializer(options)?.write(&document, LSOutput::from_writer(&mut formatted))?;
    if !options.check && !options.in_place {
        Ok(Outcome::Print(formatted))
    } else if original.as_ref() == Some(&formatted) {
        Ok(Outcome::Nothing)
    } else if options.check {
        Ok(Outcome::ListAsUnformatted)
    } else {
        file.write(&formatted, "").map(|()| Outcome::Nothing)
    }
}

/// The bytes to compare with; `None` for a URL.
fn read(file: &Place) -> io::Result<Option<Vec<u8>>> {
    match file {
        Place::File(path) => std::fs::read(path).map(Some),
        Place::Standard => {
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes).map(|_| Some(bytes))
        }
        Place::Url(_) => Ok(None),
    }
}

fn serializer(options: &Options) -> Result<LSSerializer<'static>, Failure> {
    let mut serializer = settings::serializer();
    let config = serializer.dom_config_mut();
    config.set(parameter::FORMAT_PRETTY_PRINT, true)?;
    config.set(parameter::KEEP_FILE_FORMAT, true)?;
    config.set(parameter::FINAL_NEWLINE, true)?;
    config.set(parameter::INDENT, &options.indent)?;
    config.set(parameter::LINE_WIDTH, options.width.unwrap_or(0))?;
    config.set(parameter::BLANK_LINES, options.blank_lines)?;
    settings::apply(&options.set, config)?;
    Ok(serializer)
}
