//! `domls c14n`

use std::ffi::OsString;

use clap::Args;
use domls::{Document, Node, NodeType, Prefixes, XmlPath, parameter};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};
use crate::place::Place;
use crate::reading::Reading;
use crate::{hints, settings};

#[derive(Args)]
pub struct Options {
    /// A path, a URL, or - for standard input
    file: Place,
    /// Write to a path or URL
    #[arg(short, long, value_name = "URI", default_value = "-", hide_default_value = true)]
    output: Place,
    /// Leave out comments
    #[arg(long)]
    no_comments: bool,
    /// Exclusive XML Canonicalization, which signatures use
    #[arg(long)]
    exclusive: bool,
    /// The InclusiveNamespaces PrefixList, such as "xs #default"
    #[arg(long, value_name = "LIST", requires = "exclusive")]
    prefixes: Option<String>,
    /// Write only the elements that a path matches, each in its context
    #[arg(long, value_name = "PATH")]
    select: Option<String>,
}

pub fn run(options: &Options, reading: &Reading) -> Result<(), Failure> {
    let mut serializer = settings::serializer();
    let config = serializer.dom_config_mut();
    config.set(parameter::CANONICAL_FORM, true)?;
    config.set(parameter::COMMENTS, !options.no_comments)?;
    config.set(parameter::EXCLUSIVE_CANONICAL_FORM, options.exclusive)?;
    config.set(parameter::INCLUSIVE_PREFIXES, options.prefixes.as_deref().unwrap_or_default())?;

    let document = reading.load(&options.file)?;
    warn_of_unread_dtd(&document, options, reading)?;
    let subtrees = match &options.select {
        Some(path) => outermost_matches(path, &document, reading)?,
        None => vec![document.as_node()],
    };
    let forms = subtrees.into_iter().map(|subtree| serializer.write_to_string(subtree));
    options.output.write(forms.collect::<Result<String, _>>()?.as_bytes(), "application/xml")
}

/// Default attributes belong to the canonical form, so it may differ from another tool's.
fn warn_of_unread_dtd(
    document: &Document,
    options: &Options,
    reading: &Reading,
) -> Result<(), Failure> {
    let Some(dtd) = document.doctype().and_then(|doctype| doctype.system_id()) else {
        return Ok(());
    };
    let is_url = |place: &Place| matches!(place, Place::Url(_));
    let is_remote = is_url(&options.file) || is_url(&OsString::from(dtd).into());
    let needed = if is_remote { parameter::ALLOW_NETWORK } else { parameter::ALLOW_LOCAL_FILES };
    let parser = reading.parser()?;
    let public_id = document.doctype().and_then(|doctype| doctype.public_id());
    let config = parser.dom_config();
    if !config.get(needed) && !reading.outside.has_copy_of(public_id, dtd, config) {
        let message = format!("the DTD {dtd} was not read, so its default attributes are left out");
        let help = hints::for_parameter(needed.name(), false);
        Diagnostic::warning(message).with_help(help).in_file(&options.file).print();
    }
    Ok(())
}

/// A document subset holds each node once, so a match inside another is not written again.
fn outermost_matches<'doc>(
    text: &str,
    document: &'doc Document,
    reading: &Reading,
) -> Result<Vec<Node<'doc>>, Failure> {
    let path = XmlPath::with_prefixes(text, &reading.prefixes(Prefixes::in_scope_at(document)))?;
    let mut matches = path.select(document);
    let mut outermost: Vec<Node<'_>> = Vec::new();
    for node in matches.by_ref() {
        if !matches!(node.node_type(), NodeType::Element | NodeType::Document) {
            let message = format!("--select takes elements, and `{text}` matches other nodes");
            return Err(Failure::new(Status::Usage, message));
        }
        if !outermost.last().is_some_and(|last| node.ancestors().any(|above| above == *last)) {
            outermost.push(node);
        }
    }
    if outermost.is_empty() {
        return Err(Failure::no_match(text, hints::for_no_match(matches.hint())));
    }
    Ok(outermost)
}
