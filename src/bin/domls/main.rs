//! The `domls` command, a client of the library's public API.

mod arguments;
mod batch;
mod c14n;
mod check;
mod diagnostic;
mod diff;
mod edit;
mod edits;
mod examples;
mod failure;
mod fmt;
mod folders;
mod formatting;
mod gzip;
mod hints;
mod left_out;
mod ordered;
mod original;
mod outside;
mod paths;
mod place;
mod progress;
mod reading;
mod rows;
mod schema;
mod select;
mod settings;
mod write;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use domls::parameter;

use failure::{Failure, Status};
use place::Place;
use reading::Reading;

/// A short run spends a third of its time in the system's handing out of memory, page by page. This
/// allocator asks for large pages, and uses again what has been freed.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXIT_STATUSES: &str = "Exit status: 0 done; 1 not well-formed, cannot be written, or \
                             --check found a difference; 2 usage; 3 invalid; 4 I/O; \
                             5 the schema is wrong.";

/// Check, convert, format, edit and search XML
#[derive(Parser)]
#[command(name = "domls", version, after_help = EXIT_STATUSES)]
struct Options {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Subcommand)]
enum Command {
    /// Load a document and save it, in another encoding or form
    Write(write::Options),
    /// Check that documents are well-formed, valid, and keep their keys
    Check(check::Options),
    /// Check that documents together make a correct XML Schema
    Schema(schema::Options),
    /// Indent documents, without changing their text
    Fmt(fmt::Options),
    /// Write Canonical XML 1.0 or 1.1, or Exclusive XML Canonicalization
    C14n(c14n::Options),
    /// Change parts of a document, and keep every other byte
    Edit(edit::Options),
    /// Print what a path matches, from input of any size
    Select(select::Options),
    /// Print a completion script for a shell
    Completions { shell: Shell },
}

fn main() -> ExitCode {
    let Options { command, reading } = arguments::parse();
    let status = run(command, &reading).unwrap_or_else(Failure::report);
    ExitCode::from(status as u8)
}

/// A command over many files reports each one's failure itself, and gives the highest status.
fn run(command: Command, reading: &Reading) -> Result<Status, Failure> {
    // A wrong parameter is said once, before any file is touched.
    gzip::set_limit(reading.parser()?.dom_config().get(parameter::MAX_RESOURCE_BYTES));
    match command {
        Command::Check(options) => return check::run(&options, reading),
        Command::Schema(options) => return schema::run(&options, reading),
        Command::Fmt(options) => return fmt::run(&options, reading),
        Command::Write(options) => write::run(&options, reading)?,
        Command::C14n(options) => c14n::run(&options, reading)?,
        Command::Edit(options) => return edit::run(&options, reading),
        Command::Select(options) => return select::run(&options, reading),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Options::command(), "domls", &mut script);
            Place::Standard.write(&script, "text/plain")?;
        }
    }
    Ok(Status::Done)
}
