//! `domls c14n`

use std::ffi::OsString;

use clap::Args;
use domls::{CanonicalMethod, Canonicalizer, Document, Node, NodeType, PathNode, parameter};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};
use crate::paths::{refuse_swapped, warn_of_no_match};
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
    /// Canonical XML 1.1, in place of 1.0
    #[arg(long, conflicts_with = "exclusive")]
    c14n11: bool,
    /// The InclusiveNamespaces PrefixList, such as "xs #default"
    #[arg(long, value_name = "LIST", requires = "exclusive")]
    prefixes: Option<String>,
    /// Write only the elements that a path matches, each in its context
    #[arg(long, value_name = "PATH")]
    select: Option<String>,
    /// Leave out what a path matches, with all that it holds
    #[arg(long, value_name = "PATH")]
    drop: Vec<String>,
    /// Write just these nodes; an element does not bring its attributes or children
    #[arg(long, value_name = "EXPR", conflicts_with_all = ["select", "drop"])]
    node_set: Option<String>,
}

pub fn run(options: &Options, reading: &Reading) -> Result<(), Failure> {
    let paths = options.select.iter().chain(&options.node_set).chain(&options.drop);
    refuse_swapped(paths, [&options.file])?;
    let document = reading.load(&options.file)?;
    warn_of_unread_dtd(&document, options, reading)?;
    let subtrees = match &options.select {
        Some(path) => outermost_matches(path, &document, reading)?,
        None => vec![document.as_node()],
    };
    // Version 1.1 differs from 1.0 only in what an element gets from ancestors that are left out.
    let needs_1_1 = options.c14n11 && options.select.is_some();
    let form = if let Some(expression) = &options.node_set {
        canonicalizer(options).write_node_set(&node_set(expression, &document, reading)?)?
    } else if needs_1_1 || !options.drop.is_empty() {
        let roots: Vec<PathNode<'_>> = subtrees.into_iter().map(PathNode::from).collect();
        let dropped = options.drop.iter().map(|path| node_set(path, &document, reading));
        let dropped = dropped.collect::<Result<Vec<_>, _>>()?.concat();
        canonicalizer(options).write_subtrees(&roots, &dropped)?
    } else {
        whole_subtrees(subtrees, options)?
    };
    options.output.write(form.as_bytes(), "application/xml")
}

fn canonicalizer(options: &Options) -> Canonicalizer {
    let method = match (options.exclusive, options.c14n11) {
        (true, _) => CanonicalMethod::Exclusive,
        (false, true) => CanonicalMethod::V1_1,
        (false, false) => CanonicalMethod::V1_0,
    };
    Canonicalizer::new(method)
        .with_comments(!options.no_comments)
        .with_inclusive_prefixes(options.prefixes.as_deref().unwrap_or_default())
}

/// Warns of a path that matches nothing, since a digest does not show that.
fn node_set<'doc>(
    text: &str,
    document: &'doc Document,
    reading: &Reading,
) -> Result<Vec<PathNode<'doc>>, Failure> {
    let path = reading.paths.compile_for(text, document)?;
    let nodes = path.evaluate(document)?.nodes().to_vec();
    if nodes.is_empty() {
        warn_of_no_match(&path, document);
    }
    Ok(nodes)
}

fn whole_subtrees(subtrees: Vec<Node<'_>>, options: &Options) -> Result<String, Failure> {
    let mut serializer = settings::serializer();
    let config = serializer.dom_config_mut();
    config.set(parameter::CANONICAL_FORM, true)?;
    config.set(parameter::COMMENTS, !options.no_comments)?;
    config.set(parameter::EXCLUSIVE_CANONICAL_FORM, options.exclusive)?;
    config.set(parameter::INCLUSIVE_PREFIXES, options.prefixes.as_deref().unwrap_or_default())?;
    let forms = subtrees.into_iter().map(|subtree| serializer.write_to_string(subtree));
    Ok(forms.collect::<Result<String, _>>()?)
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
    let path = reading.paths.compile_for(text, document)?;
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
