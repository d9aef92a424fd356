//! `domls fmt`

use std::io::{self, IsTerminal, Write};

use clap::Args;

use crate::batch::{self, Outcome, Tally};
use crate::failure::{Failure, Status};
use crate::folders;
use crate::formatting::{Formatting, Style};
use crate::original::Original;
use crate::outside::refuse_writing_back;
use crate::paths::refuse_swapped;
use crate::place::Place;
use crate::reading::Reading;

const WHAT_IT_CANNOT_KNOW: &str = "\
Elements that hold text are left alone, and so are those that xml:space, the DTD, or the rules of
SVG, XHTML, XLIFF, OpenDocument, DocBook and XSLT keep for text. In any other vocabulary it cannot
know that white space would be seen in <s><b>Hel</b><i>lo</i></s>: name such elements with --keep.";

#[derive(Args)]
#[command(after_help = WHAT_IT_CANNOT_KNOW)]
pub struct Options {
    /// Paths, folders, URLs, or - for standard input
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
    /// Change nothing, and show what would change
    #[arg(long, conflicts_with_all = ["output", "in_place"])]
    diff: bool,
    #[command(flatten)]
    style: Style,
}

impl Options {
    fn only_compares(&self) -> bool {
        self.check || self.diff
    }

    fn writes_documents_out(&self) -> bool {
        !self.only_compares() && !self.in_place
    }
}

pub fn run(options: &Options, reading: &Reading) -> Result<Status, Failure> {
    refuse_swapped(&options.style.keep, &options.files)?;
    let formatting = Formatting::new(&options.style, reading)?;
    refuse_misuse(options)?;
    for file in &options.files {
        if let Some(target) = if options.in_place { Some(file) } else { options.output.as_ref() } {
            refuse_writing_back(file, target, reading.parser()?.dom_config())?;
        }
    }
    let (files, listing_status) = folders::expand(&options.files);
    let tally = batch::run(&files, |file| format(file, options, &formatting));
    if tally.failed == 0 {
        formatting.warn_of_idle_paths();
    }
    if !options.writes_documents_out() && io::stderr().is_terminal() {
        // With standard error gone there is nowhere left to complain.
        let _ = writeln!(io::stderr(), "{}", summary(&tally, options));
    }
    let has_found_difference = options.only_compares() && tally.changed > 0;
    let status = if has_found_difference { Status::Refused } else { Status::Done };
    Ok(status.max(tally.status).max(listing_status))
}

fn refuse_misuse(options: &Options) -> Result<(), Failure> {
    if options.output.is_some() && options.files.len() > 1 {
        return Err(Failure::usage("-o takes the output of one FILE; use -i for several"));
    }
    if options.writes_documents_out()
        && let Some(folder) = options.files.iter().find(|file| folders::is_folder(file))
    {
        return Err(Failure::usage(format_args!(
            "{folder} is a folder; add -i, --check or --diff"
        )));
    }
    if options.in_place {
        options.files.iter().try_for_each(|file| file.in_place().map(drop))?;
    } else if options.only_compares() {
        options.files.iter().try_for_each(Original::check_comparable)?;
    }
    Ok(())
}

fn format(
    file: &Place,
    options: &Options,
    formatting: &Formatting<'_>,
) -> Result<Outcome, Failure> {
    if options.writes_documents_out() {
        let document = formatting.reading.load(file)?;
        let encoding = document.input_encoding().unwrap_or("UTF-8").to_owned();
        let mut output = formatting.format(document)?;
        if let Some(target) = &options.output {
            target.write_document(&std::mem::take(&mut output), &encoding)?;
        }
        return Ok(Outcome { output, is_changed: true });
    }
    let original = Original::read(file)?;
    let formatted = formatting.format(original.load(&formatting.reading)?)?;
    let is_changed = original.differs_from(&formatted);
    let mut output = Vec::new();
    if options.in_place {
        original.replace_with(&formatted)?;
    } else if options.diff {
        output = original.diff(&formatted);
    } else if is_changed {
        output = format!("{file}\n").into_bytes();
    }
    Ok(Outcome { output, is_changed })
}

fn summary(tally: &Tally, options: &Options) -> String {
    let Tally { changed, unchanged, failed, .. } = *tally;
    let files = if changed == 1 { "file" } else { "files" };
    let verb = if options.in_place { "formatted" } else { "would change" };
    let failures = if failed > 0 { format!(", {failed} failed") } else { String::new() };
    format!("{changed} {files} {verb}, {unchanged} unchanged{failures}")
}
