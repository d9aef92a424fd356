//! `domls edit`

use clap::Args;
use domls::{Document, Node, NodeId, NodeType, Prefixes, parameter};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};
use crate::ordered::{InOrder, Step, StepOption};
use crate::place::Rewrite;
use crate::reading::Reading;
use crate::{hints, settings};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    places: Rewrite,
    #[command(flatten)]
    edits: InOrder<Edit>,
}

#[derive(Clone, Copy)]
enum Edit {
    SetAttr,
    SetText,
    Remove,
    Append,
}

impl StepOption for Edit {
    const ALL: &[(Self, &str, &[&str], &str)] = &[
        (Self::SetAttr, "set-attr", &["PATH", "NAME", "VALUE"], "Set an attribute on each match"),
        (Self::SetText, "set-text", &["PATH", "VALUE"], "Replace each match's content or value"),
        (
            Self::Remove,
            "remove",
            &["PATH"],
            "Remove each match, and its line if that is left empty",
        ),
        (Self::Append, "append", &["PATH", "XML"], "Add to the end of each match, indented to fit"),
    ];
}

pub fn run(options: &Options, reading: &Reading) -> Result<(), Failure> {
    let target = options.places.target()?;
    let mut document = reading.load(&options.places.file)?;
    for step in &options.edits.0 {
        apply(step, &mut document, reading)?;
    }
    let mut serializer = settings::serializer();
    serializer.dom_config_mut().set(parameter::PRESERVE_SOURCE, true)?;
    target.save(&document, &mut serializer, None)
}

fn apply(step: &Step<Edit>, document: &mut Document, reading: &Reading) -> Result<(), Failure> {
    let (text, values) = (&step.values[0], &step.values[1..]);
    let prefixes = reading.prefixes(Prefixes::in_scope_at(&*document));
    let mut matches = reading.paths.compile_for(text, &prefixes, document)?.select(&*document);
    let nodes: Vec<_> = matches.by_ref().map(|node| (node.id(), node.node_type())).collect();
    if nodes.is_empty() {
        return Err(Failure::no_match(text, hints::for_no_match(matches.hint())));
    }
    if matches!(step.kind, Edit::Remove) && nodes.iter().any(|&(id, _)| is_default(document, id)) {
        let message = format!("`{text}` matches a default of the DTD, which cannot be removed");
        Diagnostic::warning(message).print();
    }
    // Last to first, so that a match is edited before the one that contains it.
    for (node, node_type) in nodes.into_iter().rev() {
        if document.node(node).is_err() {
            // White space that went with the line of a removed match.
            continue;
        }
        let is_text = matches!(node_type, NodeType::Text | NodeType::CDATASection);
        match (step.kind, node_type) {
            (Edit::SetAttr, NodeType::Element) => {
                set_attribute(document, node, &values[0], &values[1], &prefixes)?;
            }
            (Edit::Append, NodeType::Element | NodeType::Document) => {
                document
                    .append_xml(node, &values[0])
                    .map_err(|e| Failure::from(e).in_file("<--append>"))?;
            }
            (Edit::SetAttr | Edit::Append, _) | (_, NodeType::Document) => {
                let message = format!("this edit takes elements, and `{text}` matches other nodes");
                return Err(Failure::new(Status::Refused, message));
            }
            (Edit::SetText, _) if is_text => drop(document.replace_whole_text(node, &values[0])?),
            (Edit::SetText, _) => set_text(document, node, &values[0])?,
            (Edit::Remove, _) if is_text => drop(document.replace_whole_text(node, "")?),
            (Edit::Remove, NodeType::Attribute) => document.detach(node)?,
            (Edit::Remove, _) => document.remove_with_layout(node)?,
        }
    }
    Ok(())
}

fn is_default(document: &Document, node: NodeId) -> bool {
    document.node(node).ok().and_then(Node::as_attr).is_some_and(|attribute| !attribute.specified())
}

fn set_attribute(
    document: &mut Document,
    element: NodeId,
    name: &str,
    value: &str,
    prefixes: &Prefixes,
) -> Result<(), Failure> {
    let node = document.node(element)?;
    let prefix = name.split_once(':').map(|(prefix, _)| prefix);
    let Some(prefix) =
        prefix.filter(|&p| p != "xml" && p != "xmlns" && node.attribute(name).is_none())
    else {
        return Ok(document.set_attribute(element, name, value)?);
    };
    let namespace = node.lookup_namespace_uri(Some(prefix)).or_else(|| prefixes.get(prefix));
    let namespace = namespace.map(str::to_owned).ok_or_else(|| {
        Failure::usage(format_args!("the prefix of `{name}` is not bound; use `--ns {prefix}=URI`"))
    })?;
    Ok(document.set_attribute_ns(element, Some(&namespace), name, value)?)
}

/// Content that is a single CDATA section stays one.
fn set_text(document: &mut Document, node: NodeId, text: &str) -> Result<(), Failure> {
    let only_cdata = document.node(node)?.first_child().filter(|child| {
        child.node_type() == NodeType::CDATASection && child.next_sibling().is_none()
    });
    Ok(document.set_text_content(only_cdata.map_or(node, |cdata| cdata.id()), text)?)
}
