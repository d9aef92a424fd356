//! Measures domls beside other XML libraries, and prints Markdown. Linux with glibc only.

mod events;
mod figures;
mod heap;
mod inputs;
mod jobs;
mod measure;
mod peers;
mod profile;
mod reference;
mod report;
mod rows;
mod schema;
mod select;
mod shapes;
mod steps;
mod tenfold;
mod xpath;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, Parser, Subcommand, ValueEnum};

use figures::Figures;
use inputs::InputChoice;
use peers::Peer;
use rows::Row;

/// Measures domls beside other XML libraries, checking every result.
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Options {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    comparison: Comparison,
}

#[derive(Args)]
struct Comparison {
    #[command(flatten)]
    inputs: InputChoice,
    /// Measure only these rows
    #[arg(long, value_name = "ROW", value_delimiter = ',')]
    only: Vec<Row>,
    /// Run only these peers beside domls and the one that a row's ratio needs
    #[arg(long, value_delimiter = ',')]
    peers: Vec<Peer>,
    /// Timings to take the median of; slow work gets fewer
    #[arg(long, default_value = "21")]
    runs: NonZeroUsize,
    /// Print only the table of ratios, without the figures for each input
    #[arg(long)]
    summary: bool,
    /// Also draw a chart
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Repeat one row with domls alone and unchecked, for a profiler
    Profile {
        row: Row,
        #[command(flatten)]
        inputs: InputChoice,
        /// The time to run for, shared equally among the inputs
        #[arg(long, default_value_t = 5.0)]
        seconds: f64,
    },
    /// Load and save documents that are large in one direction, at full size and at a tenth
    Shapes {
        /// A factor for every size
        #[arg(default_value_t = 1.0)]
        scale: f64,
        /// Timings to take the median of; slow work gets fewer
        #[arg(long, default_value = "5")]
        runs: NonZeroUsize,
    },
    /// Select from a dump on a pipe, beside quick-xml
    Select {
        #[arg(default_value = "10GB", value_parser = size)]
        size: u64,
    },
    /// Write a document from events
    Events {
        #[arg(default_value = "1GB", value_parser = size)]
        size: u64,
    },
    /// Evaluate a table of XPath queries beside pugixml, and others at two sizes
    Xpath {
        queries: PathBuf,
        /// Timings to take the median of; slow work gets fewer
        #[arg(long, default_value = "21")]
        runs: NonZeroUsize,
    },
    /// Compile real schemas and validate their instances, beside libxml2
    Schema(schema::Options),
    /// Validate a long stream, and ten times as many keys
    SchemaStream {
        #[arg(default_value = "1GB", value_parser = size)]
        size: u64,
    },
    #[command(hide = true)]
    SelectWith { reader: select::Reader },
}

fn size(text: &str) -> Result<u64, parse_size::Error> {
    parse_size::parse_size(text)
}

fn main() -> Result<()> {
    let options = Options::parse();
    match options.command {
        None => compare(&options.comparison),
        Some(Command::Profile { row, inputs, seconds }) => {
            measure::keep_freed_memory();
            profile::run(row, &inputs.read()?, seconds)
        }
        Some(Command::Shapes { scale, runs }) => {
            measure::keep_freed_memory();
            shapes::run(scale, runs.get())
        }
        Some(Command::Select { size }) => select::compare(size),
        Some(Command::Events { size }) => events::run(size),
        Some(Command::Xpath { queries, runs }) => {
            measure::keep_freed_memory();
            xpath::compare(&queries, runs.get())
        }
        Some(Command::Schema(options)) => schema::compare(&options),
        Some(Command::SchemaStream { size }) => schema::stream(size),
        Some(Command::SelectWith { reader }) => select::select_with(reader),
    }
}

fn compare(options: &Comparison) -> Result<()> {
    measure::keep_freed_memory();
    let (inputs, peers) = (options.inputs.read()?, chosen(&options.peers));
    println!("{}, one thread, medians of up to {} runs.\n", measure::processor(), options.runs);
    let mut measured = Vec::new();
    for row in chosen(&options.only) {
        let figures = Figures::measure(row, &inputs, &peers, options.runs.get());
        if !options.summary {
            println!("{}", report::details(&figures));
        }
        figures.faults().for_each(|fault| eprintln!("wrong: {fault}"));
        measured.push(figures);
    }
    print!("{}", report::summary(&measured));
    if let Some(path) = &options.svg {
        std::fs::write(path, report::svg(&measured))?;
    }
    ensure!(!measured.iter().any(Figures::domls_was_wrong), "domls gave a wrong result");
    Ok(())
}

/// The variants in `wanted`, or all if it is empty, in their declared order.
fn chosen<T: ValueEnum + Copy + PartialEq>(wanted: &[T]) -> Vec<T> {
    let all = T::value_variants().iter().copied();
    all.filter(|variant| wanted.is_empty() || wanted.contains(variant)).collect()
}
