//! `domls select`

use std::cell::RefCell;
use std::io::{self, IsTerminal};

use clap::Args;
use domls::{LSSerializer, NodeType, PathNode, PathValue, Record, XMLNS_NAMESPACE, parameter};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};
use crate::hints;
use crate::paths::{refuse_swapped, require_nodes, warn_of_unread_entities};
use crate::place::Place;
use crate::progress::Progress;
use crate::reading::Reading;
use crate::rows::Rows;

#[derive(Args)]
pub struct Options {
    /// An expression of XPath 1.0, such as //item[@id='7']/title or count(//item)
    path: String,
    /// Paths, URLs, or - for standard input
    #[arg(value_name = "FILE")]
    files: Vec<Place>,
    /// Write to a path or URL
    #[arg(short, long, value_name = "URI", default_value = "-", hide_default_value = true)]
    output: Place,
    /// Print only the number of matches
    #[arg(long)]
    count: bool,
    /// Print the text of each match, unescaped, in place of its XML
    #[arg(long, conflicts_with = "count")]
    text: bool,
    /// Print a row for each match, with a column for this expression, evaluated there
    #[arg(long, value_name = "EXPR", conflicts_with_all = ["count", "text"])]
    value: Vec<String>,
    /// Print a JSON object on a line for each result
    #[arg(long)]
    json: bool,
    /// Exit with 1 if nothing matches, or if the value is false or the empty string
    #[arg(long)]
    fail_empty: bool,
}

/// What one input gave.
struct Found {
    is_empty: bool,
    /// The library's advice, if nothing matched.
    advice: Option<String>,
}

pub fn run(options: &Options, reading: &Reading) -> Result<Status, Failure> {
    refuse_swapped([&options.path], &options.files)?;
    let files = &options.files;
    let path = reading.paths.compile_ahead(&options.path)?;
    if options.count || !options.value.is_empty() {
        require_nodes(&path)?;
    }
    options.value.iter().try_for_each(|value| reading.paths.compile_ahead(value).map(drop))?;
    // A stream cannot give the text of elements the white space of their types.
    let normalizes = reading.parser()?.dom_config().get(parameter::DATATYPE_NORMALIZATION);
    let streams = path.streaming_obstacle().is_none() && options.value.is_empty() && !normalizes;
    let select = if streams { from_stream } else { from_tree };

    let output =
        options.output.create(if options.json { "application/jsonl" } else { "text/plain" })?;
    let rows = RefCell::new(Rows::new(output, options.json, files.len() > 1));
    let (mut status, mut is_empty) = (Status::Done, true);
    for file in files {
        rows.borrow_mut().file = file.to_string();
        match select(file, options, reading, &rows) {
            Ok(found) => {
                is_empty &= found.is_empty;
                warn_of_no_match(found.advice, options, (files.len() > 1).then_some(file));
            }
            Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
            Err(failure) => {
                rows.borrow_mut().flush();
                status = status.max(failure.in_file(file).report());
            }
        }
    }
    if status != Status::Done {
        return Ok(status);
    }
    rows.into_inner().commit()?;
    Ok(if is_empty && options.fail_empty { Status::Refused } else { Status::Done })
}

fn warn_of_no_match(advice: Option<String>, options: &Options, file: Option<&Place>) {
    if let Some(help) = hints::for_no_match(advice) {
        let within = file.map(|file| format!(" in {file}")).unwrap_or_default();
        let message = format!("the path `{}` matches nothing{within}", options.path);
        Diagnostic::warning(message).with_help(Some(help)).print();
    }
}

fn from_stream(
    file: &Place,
    options: &Options,
    reading: &Reading,
    rows: &RefCell<Rows<'_>>,
) -> Result<Found, Failure> {
    let input = reading.with_encoding(file.input());
    let mut reader = crate::outside::reader(file, input, reading.parser()?.dom_config())?;
    // Matches that scroll by are their own sign of progress, and a bar would garble them.
    let scrolls = !options.count && options.output == Place::Standard && io::stdout().is_terminal();
    let progress = (!scrolls).then(|| Progress::of_bytes(file, reader.total_size()));
    reader.set_progress_callback(move |position| {
        rows.borrow_mut().flush();
        progress.iter().for_each(|progress| progress.set(position));
    });
    let prefixes = reading.paths.prefixes(reader.root_prefixes()?);
    let path = reading.paths.compile(&options.path, &prefixes)?;
    let mut is_empty = true;
    let mut print = |text: &str| {
        is_empty = false;
        rows.borrow_mut().text(text)
    };
    let advice = if options.count {
        let count = reader.count(&path)?;
        is_empty = count == 0;
        rows.borrow_mut().value(&PathValue::Number(count as f64))?;
        reader.hint().map(str::to_owned)
    } else if options.text {
        let mut texts = reader.select_text(&path);
        while let Some(text) = texts.next_text()? {
            print(text)?;
        }
        texts.reader().hint().map(str::to_owned)
    } else {
        let (mut serializer, mut records) = (serializer()?, reader.select(&path));
        for record in records.by_ref() {
            let record = record?;
            // Unlike `Display`, a serializer says so if it cannot be faithful.
            print(&match (&record, record.element()) {
                (Record::Document(document), _) => serializer.write_to_string(document)?,
                (_, Some(element)) => serializer.write_to_string(element)?,
                _ => record.to_string(),
            })?;
        }
        records.reader().hint().map(str::to_owned)
    };
    Ok(Found { is_empty, advice })
}

fn from_tree(
    file: &Place,
    options: &Options,
    reading: &Reading,
    rows: &RefCell<Rows<'_>>,
) -> Result<Found, Failure> {
    let (document, mut rows) = (reading.load(file)?, rows.borrow_mut());
    let prefixes = reading.paths.prefixes_in(&document);
    let path = reading.paths.compile(&options.path, &prefixes)?;
    let columns = options.value.iter().map(|text| reading.paths.compile(text, &prefixes));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    warn_of_unread_entities(&path, &document, (&document).into());
    let value = path.evaluate(&document)?;
    let PathValue::Nodes(nodes) = &value else {
        rows.value(&value)?;
        let is_empty = !value.boolean() && !matches!(value, PathValue::Number(_));
        return Ok(Found { is_empty, advice: None });
    };
    // An element's string lacks the text of an unread entity, which the element itself does not.
    let as_string = |text: &str| reading.paths.compile(&format!("string({text})"), &prefixes);
    if options.count {
        rows.value(&PathValue::Number(nodes.len() as f64))?;
    } else if !columns.is_empty() {
        let strings = options.value.iter().map(|text| as_string(text));
        let strings = strings.collect::<Result<Vec<_>, _>>()?;
        for &node in nodes {
            strings.iter().for_each(|string| warn_of_unread_entities(string, &document, node));
            let values = columns.iter().map(|column| column.evaluate(node));
            rows.columns(&values.collect::<Result<Vec<_>, _>>()?)?;
        }
    } else if options.text {
        let string = as_string(".")?;
        for &node in nodes {
            if node.as_node().is_some_and(|node| node.node_value().is_none()) {
                warn_of_unread_entities(&string, &document, node);
            }
            rows.text(&node.string())?;
        }
    } else {
        let mut serializer = serializer_like_a_stream()?;
        nodes.iter().try_for_each(|&node| rows.text(&markup(node, &mut serializer)?))?;
    }
    let advice = if nodes.is_empty() { path.select(&document).hint() } else { None };
    Ok(Found { is_empty: nodes.is_empty(), advice })
}

fn serializer() -> Result<LSSerializer<'static>, Failure> {
    let mut serializer = LSSerializer::lossless();
    serializer.dom_config_mut().set(parameter::XML_DECLARATION, false)?;
    Ok(serializer)
}

/// A match stands alone, without the DTD and the ancestors that it had.
fn serializer_like_a_stream() -> Result<LSSerializer<'static>, Failure> {
    let mut serializer = serializer()?;
    let config = serializer.dom_config_mut();
    config.set(parameter::IN_SCOPE_NAMESPACES, true)?;
    config.set(parameter::ENTITIES, false)?;
    config.set(parameter::DISCARD_DEFAULT_CONTENT, false)?;
    config.set(parameter::OMIT_DOCTYPE, true)?;
    Ok(serializer)
}

/// A match is spelled as the record that a stream would give for it.
fn markup(found: PathNode<'_>, serializer: &mut LSSerializer<'_>) -> Result<String, Failure> {
    let attribute = |namespace, name| Record::attribute(namespace, name, &found.string());
    let Some(node) = found.as_node() else {
        let prefix = found.as_namespace().map_or("", |(_, prefix, _)| prefix);
        let name = if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") };
        return Ok(attribute(Some(XMLNS_NAMESPACE), &name).to_string());
    };
    Ok(match node.node_type() {
        NodeType::Attribute => attribute(node.namespace_uri(), node.node_name()).to_string(),
        NodeType::Text | NodeType::CDATASection => {
            Record::Text(found.string().into_owned()).to_string()
        }
        _ => serializer.write_to_string(node)?,
    })
}
