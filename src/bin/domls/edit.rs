//! `domls edit`

use clap::Args;
use domls::{Document, LSSerializer, parameter};

use crate::batch::{self, Outcome};
use crate::edits::{self, Edit, NoMatch};
use crate::failure::{Failure, Status};
use crate::ordered::InOrder;
use crate::original::Original;
use crate::paths::refuse_swapped;
use crate::place::Place;
use crate::reading::Reading;
use crate::settings;

#[derive(Args)]
pub struct Options {
    /// Paths, URLs, or - for standard input; several need -i or --diff
    #[arg(value_name = "FILE", required = true)]
    files: Vec<Place>,
    /// Write to a path or URL
    #[arg(short, long, value_name = "URI", default_value = "-", hide_default_value = true)]
    output: Place,
    /// Replace each FILE that changes
    #[arg(short, long, conflicts_with = "output")]
    in_place: bool,
    /// Change nothing, and show what would change
    #[arg(long, conflicts_with_all = ["output", "in_place"])]
    diff: bool,
    /// Pass over an edit whose path matches nothing
    #[arg(long)]
    if_exists: bool,
    #[command(flatten)]
    edits: InOrder<Edit>,
}

pub fn run(options: &Options, reading: &Reading) -> Result<Status, Failure> {
    refuse_swapped(options.edits.0.iter().map(|step| &step.values[0]), &options.files)?;
    if options.in_place {
        options.files.iter().try_for_each(|file| file.in_place().map(drop))?;
    } else if options.diff {
        options.files.iter().try_for_each(Original::check_comparable)?;
    } else if let [file] = options.files.as_slice() {
        let document = edited(reading.load(file)?, options, reading)?;
        options.output.save(&document, &mut serializer(reading)?, None)?;
        return Ok(Status::Done);
    } else {
        return Err(Failure::usage("several files need -i or --diff"));
    }
    Ok(batch::run(&options.files, |file| edit_file(file, options, reading)).status)
}

fn edit_file(file: &Place, options: &Options, reading: &Reading) -> Result<Outcome, Failure> {
    let original = Original::read(file)?;
    let document = edited(original.load(reading)?, options, reading)?;
    let bytes = settings::to_bytes(&document, &mut serializer(reading)?, None)?;
    let mut output = Vec::new();
    if options.diff {
        output = original.diff(&bytes);
    } else {
        original.replace_with(&bytes)?;
    }
    Ok(Outcome { output, is_changed: original.differs_from(&bytes) })
}

fn edited(
    mut document: Document,
    options: &Options,
    reading: &Reading,
) -> Result<Document, Failure> {
    let no_match = if options.if_exists { NoMatch::PassOver } else { NoMatch::Fail };
    for step in &options.edits.0 {
        edits::apply(step, &mut document, reading, no_match)?;
    }
    Ok(document)
}

fn serializer(reading: &Reading) -> Result<LSSerializer<'static>, Failure> {
    let mut serializer = reading.serializer()?;
    serializer.dom_config_mut().set(parameter::PRESERVE_SOURCE, true)?;
    Ok(serializer)
}
