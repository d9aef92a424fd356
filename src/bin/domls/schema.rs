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
    Ok(match compile(&options.files, reading)? {
        Ok(Compiled { is_complete: true, .. }) => Status::Done,
        Ok(_) => Status::WrongSchema,
        Err(status) => status,
    })
}

pub struct Compiled {
    pub schema: Schema,
    /// It lacks no definition. Some documents can be validated even so.
    is_complete: bool,
}

/// Prints every fault of the schema, and gives the status for them if there are any.
pub fn compile(files: &[Place], reading: &Reading) -> Result<Result<Compiled, Status>, Failure> {
    let status = Cell::new(Status::WrongSchema);
    let is_complete = Cell::new(true);
    let mut parser = reading.parser()?;
    parser.dom_config_mut().set_error_handler(|error: &DOMError| {
        Diagnostic::of(error, false).print();
        if error.kind() == ErrorKind::Io && error.severity() > Severity::Warning {
            status.set(Status::Io);
        }
        if error.error_type() == "missing-definition" {
            is_complete.set(false);
        }
        true
    });
    let schema = Schema::from_inputs(files.iter().map(Place::input), parser.dom_config());
    Ok(schema
        .map(|schema| Compiled { schema, is_complete: is_complete.get() })
        .map_err(|_| status.get()))
}
