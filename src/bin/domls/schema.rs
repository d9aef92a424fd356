//! `domls schema`, and the schema of `domls check --schema`.

use std::cell::Cell;

use clap::Args;
use domls::{DOMError, ErrorKind, Schema, Severity};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};
use crate::place::Place;
use crate::reading::Reading;

#[derive(Args)]
pub struct Options {
    /// The documents of one schema: paths, URLs, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<Place>,
}

pub fn run(options: &Options, reading: &Reading) -> Result<Status, Failure> {
    Ok(compile(&options.files, reading)?.err().unwrap_or(Status::Done))
}

/// Prints every fault of the schema, and gives the status for them if there are any.
pub fn compile(files: &[Place], reading: &Reading) -> Result<Result<Schema, Status>, Failure> {
    let status = Cell::new(Status::WrongSchema);
    let mut parser = reading.parser()?;
    parser.dom_config_mut().set_error_handler(|error: &DOMError| {
        Diagnostic::of(error, false).print();
        if error.kind() == ErrorKind::Io && error.severity() > Severity::Warning {
            status.set(Status::Io);
        }
        true
    });
    let schema = Schema::from_inputs(files.iter().map(Place::input), parser.dom_config());
    Ok(schema.map_err(|_| status.get()))
}
