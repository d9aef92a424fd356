//! `domls select`

use std::cell::RefCell;
use std::io::{self, IsTerminal};

use clap::Args;
use domls::{LSSerializer, Record, XmlPath, parameter};

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::hints;
use crate::place::{Output, Place};
use crate::progress::Progress;
use crate::reading::Reading;

#[derive(Args)]
pub struct Options {
    /// What to match, such as //item[@id='7']/title
    path: String,
    /// A path, a URL, or - for standard input
    file: Place,
    /// Write to a path or URL
    #[arg(short, long, value_name = "URI", default_value = "-", hide_default_value = true)]
    output: Place,
    /// Print only the number of matches
    #[arg(long)]
    count: bool,
    /// Print the text of each match, unescaped, in place of its XML
    #[arg(long, conflicts_with = "count")]
    text: bool,
}

pub fn run(options: &Options, reading: &Reading) -> Result<(), Failure> {
    let lines = RefCell::new(Lines { output: options.output.create("text/plain")?, failure: None });
    let advice = select(options, reading, &lines)?;
    if let Some(help) = hints::for_no_match(advice) {
        let warning =
            Diagnostic::warning(format_args!("the path `{}` matches nothing", options.path));
        warning.with_help(Some(help)).print();
    }
    let Lines { output, failure } = lines.into_inner();
    failure.map_or_else(|| output.commit(), Err)
}

/// Prints the matches, and gives the library's advice if there were none.
fn select(
    options: &Options,
    reading: &Reading,
    lines: &RefCell<Lines<'_>>,
) -> Result<Option<String>, Failure> {
    let input = reading.with_encoding(options.file.input());
    let mut reader = crate::outside::reader(&options.file, input, reading.parser()?.dom_config())?;
    // Matches that scroll by are their own sign of progress, and a bar would garble them.
    let scrolls = !options.count && options.output == Place::Standard && io::stdout().is_terminal();
    let progress = (!scrolls).then(|| Progress::of_bytes(&options.file, reader.total_size()));
    reader.set_progress_callback(move |position| {
        lines.borrow_mut().flush();
        progress.iter().for_each(|progress| progress.set(position));
    });
    let path = XmlPath::with_prefixes(&options.path, &reading.prefixes(reader.root_prefixes()?))?;
    let print = |line: &str| lines.borrow_mut().print(line);

    if options.count {
        print(&reader.count(&path)?.to_string())?;
        Ok(reader.hint().map(str::to_owned))
    } else if options.text {
        let mut texts = reader.select_text(&path);
        while let Some(text) = texts.next_text()? {
            print(text)?;
        }
        Ok(texts.reader().hint().map(str::to_owned))
    } else {
        let mut serializer = LSSerializer::lossless();
        serializer.dom_config_mut().set(parameter::XML_DECLARATION, false)?;
        let mut records = reader.select(&path);
        for record in records.by_ref() {
            let record = record?;
            // Unlike `Display`, a serializer says so if it cannot be faithful.
            print(&match (&record, record.element()) {
                (Record::Document(document), _) => serializer.write_to_string(document)?,
                (_, Some(element)) => serializer.write_to_string(element)?,
                _ => record.to_string(),
            })?;
        }
        Ok(records.reader().hint().map(str::to_owned))
    }
}

/// The output, which is flushed whenever the input may keep us waiting.
struct Lines<'a> {
    output: Output<'a>,
    /// What went wrong in a flush, where it could not be returned.
    failure: Option<Failure>,
}

impl Lines<'_> {
    fn print(&mut self, line: &str) -> Result<(), Failure> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.output.write(line.as_bytes())?;
        self.output.write(b"\n")
    }

    fn flush(&mut self) {
        if self.failure.is_none() {
            self.failure = self.output.flush().err();
        }
    }
}
