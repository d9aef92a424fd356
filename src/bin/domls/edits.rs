//! The edits that `domls edit` can make.

use std::iter::successors;

use domls::{DOMException, Document, Node, NodeId, NodeType, Prefixes, XML_NAMESPACE};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};
use crate::hints;
use crate::ordered::{Step, StepOption};
use crate::reading::Reading;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    SetAttr,
    SetText,
    SetXml,
    Rename,
    Remove,
    Append,
    Prepend,
    InsertBefore,
    InsertAfter,
    Replace,
}

const WITH_XML: &[&str] = &["PATH", "XML"];

impl StepOption for Edit {
    const ALL: &[(Self, &str, &[&str], &str)] = &[
        (Self::SetAttr, "set-attr", &["PATH", "NAME", "VALUE"], "Set an attribute on each match"),
        (Self::SetText, "set-text", &["PATH", "VALUE"], "Replace each match's content or value"),
        (Self::SetXml, "set-xml", WITH_XML, "Replace each match's content with markup, as typed"),
        (Self::Rename, "rename", &["PATH", "NAME"], "Rename each element or attribute"),
        (
            Self::Remove,
            "remove",
            &["PATH"],
            "Remove each match, and its line if that is left empty",
        ),
        (Self::Append, "append", WITH_XML, "Add to the end of each match, indented to fit"),
        (Self::Prepend, "prepend", WITH_XML, "Add to the start of each match, indented to fit"),
        (Self::InsertBefore, "insert-before", WITH_XML, "Add before each match, indented to fit"),
        (Self::InsertAfter, "insert-after", WITH_XML, "Add after each match, indented to fit"),
        (Self::Replace, "replace", WITH_XML, "Put in the place of each match, indented to fit"),
    ];
}

impl Edit {
    fn option(self) -> &'static str {
        Self::ALL.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    /// What it takes, if a node of this type is not that.
    fn refusal_of(self, node_type: NodeType) -> Option<&'static str> {
        use NodeType::{Attribute, Document, Element};
        match (self, node_type) {
            (_, Element) | (Self::Append | Self::Prepend, Document) => None,
            (Self::SetAttr | Self::SetXml | Self::Append | Self::Prepend, _) => Some("elements"),
            (Self::SetText | Self::Remove | Self::Rename, Attribute) => None,
            (Self::Rename, _) => Some("elements and attributes"),
            (_, Attribute | Document) => Some("elements, text, comments and instructions"),
            _ => None,
        }
    }
}

/// What to do about a path that matches nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoMatch {
    Fail,
    PassOver,
}

pub fn apply(
    step: &Step<Edit>,
    document: &mut Document,
    reading: &Reading,
    no_match: NoMatch,
) -> Result<(), Failure> {
    let text = &step.values[0];
    let path = reading.paths.compile_for(text, document)?;
    let nodes: Vec<_> = path.select(&*document).map(|node| (node.id(), node.node_type())).collect();
    if nodes.is_empty() && no_match == NoMatch::Fail {
        return Err(Failure::no_match(text, hints::for_no_match(path.select(&*document).hint())));
    }
    if let Some(taken) = nodes.iter().find_map(|&(_, node_type)| step.kind.refusal_of(node_type)) {
        let message = format!("this edit takes {taken}, and `{text}` matches other nodes");
        return Err(Failure::new(Status::Refused, message));
    }
    if step.kind == Edit::Remove && nodes.iter().any(|&(id, _)| is_default(document, id)) {
        let message =
            format!("`{text}` matches a default of the DTD or the schema, which cannot be removed");
        Diagnostic::warning(message).print();
    }
    let prefixes = reading.paths.prefixes_in(document);
    // Last to first, so that a match is edited before the one that contains it.
    for (node, _) in nodes.into_iter().rev() {
        // White space may have gone with the line of a removed match.
        if document.node(node).is_ok() {
            Target { document, node, prefixes: &prefixes }.edit(step.kind, &step.values[1..])?;
        }
    }
    Ok(())
}

fn is_default(document: &Document, node: NodeId) -> bool {
    document.node(node).ok().and_then(Node::as_attr).is_some_and(|attribute| !attribute.specified())
}

fn is_text(node: Node<'_>) -> bool {
    matches!(node.node_type(), NodeType::Text | NodeType::CDATASection)
}

fn is_reference(node: Node<'_>) -> bool {
    node.node_type() == NodeType::EntityReference
}

/// Text, or a reference to an entity that has no markup.
fn is_only_text(node: Node<'_>) -> bool {
    is_text(node)
        || (is_reference(node) && node.descendants().all(|it| is_text(it) || is_reference(it)))
}

/// The node itself, if no reference starts with it.
fn outermost_reference_starting_with(mut node: Node<'_>) -> Node<'_> {
    while let Some(parent) = node.parent_node()
        && is_reference(parent)
        && node.previous_sibling().is_none()
    {
        node = parent;
    }
    node
}

/// One match of a path.
struct Target<'a> {
    document: &'a mut Document,
    node: NodeId,
    prefixes: &'a Prefixes,
}

impl Target<'_> {
    fn edit(mut self, edit: Edit, values: &[String]) -> Result<(), Failure> {
        match edit {
            Edit::SetAttr => self.set_attribute(&values[0], &values[1]),
            Edit::SetText => Ok(self.set_text(&values[0])?),
            Edit::Rename => self.rename(&values[0]),
            Edit::Remove => Ok(self.remove()?),
            _ => self.add_markup(edit, &values[0]),
        }
    }

    fn remove(&mut self) -> Result<(), DOMException> {
        let node = self.document.node(self.node)?;
        if is_text(node) {
            self.document.replace_whole_text(self.node, "").map(drop)
        } else if node.node_type() == NodeType::Attribute {
            self.document.detach(self.node)
        } else {
            self.document.remove_with_layout(self.node)
        }
    }

    fn set_text(&mut self, text: &str) -> Result<(), DOMException> {
        let node = self.document.node(self.node)?;
        if !is_text(node) {
            return self.document.set_text_with_layout(self.node, text);
        }
        // For a path, a CDATA section and the white space around it are one text.
        let has_section = |parent: &Node<'_>| {
            parent.children().all(is_text)
                && parent.children().any(|child| child.node_type() == NodeType::CDATASection)
        };
        let is_alone = node.previous_sibling().is_none();
        match node.parent_node().filter(|parent| is_alone && has_section(parent)) {
            Some(parent) => self.document.set_text_with_layout(parent.id(), text),
            None => self.document.replace_whole_text(self.node, text).map(drop),
        }
    }

    fn add_markup(&mut self, edit: Edit, xml: &str) -> Result<(), Failure> {
        let id = self.place_for(edit)?;
        let document = &mut *self.document;
        let parent = match edit {
            Edit::SetXml | Edit::Append | Edit::Prepend => id,
            _ => document.node(id)?.parent_node().map_or(id, Node::id),
        };
        let snippet = document
            .parse_snippet(parent, xml)
            .map_err(|error| Failure::from(error).in_file(format_args!("<--{}>", edit.option())))?;
        match edit {
            Edit::Append => document.append_with_layout(id, snippet)?,
            Edit::Prepend => document.prepend_with_layout(id, snippet)?,
            Edit::InsertBefore => document.insert_before_with_layout(snippet, id)?,
            Edit::InsertAfter => document.insert_after_with_layout(snippet, id)?,
            Edit::Replace => document.replace_with_layout(snippet, id)?,
            _ => {
                document.set_text_content(id, "")?;
                document.append_child(id, snippet)?;
            }
        }
        Ok(document.free(snippet)?)
    }

    /// The node that markup goes in, beside or in place of. For a path, adjacent texts and CDATA
    /// sections are one text, also through entity references, and the first of them is the match.
    fn place_for(&mut self, edit: Edit) -> Result<NodeId, DOMException> {
        let node = self.document.node(self.node)?;
        if !is_text(node) {
            return Ok(self.node);
        }
        let first = outermost_reference_starting_with(node);
        match edit {
            Edit::Replace => {
                let joined = self.document.replace_whole_text(self.node, "to be replaced")?;
                Ok(joined.unwrap_or(self.node))
            }
            Edit::InsertAfter => {
                let pieces = successors(Some(first), |piece| piece.next_sibling());
                Ok(pieces.take_while(|&piece| is_only_text(piece)).last().unwrap_or(node).id())
            }
            _ => Ok(first.id()),
        }
    }

    fn set_attribute(&mut self, name: &str, value: &str) -> Result<(), Failure> {
        let element = self.document.node(self.node)?;
        let has_namespaces = element.local_name().is_some();
        match name.split_once(':') {
            None if name == "xmlns" && has_namespaces => {
                self.document.set_namespace_declaration(self.node, None, value)?;
            }
            Some(("xmlns", prefix)) if has_namespaces => {
                self.document.set_namespace_declaration(self.node, Some(prefix), value)?;
            }
            Some((prefix, _)) if has_namespaces && element.attribute(name).is_none() => {
                let namespace = self.namespace_of(prefix, name)?;
                self.document.set_attribute_ns(self.node, Some(&namespace), name, value)?;
            }
            _ => self.document.set_attribute(self.node, name, value)?,
        }
        Ok(())
    }

    /// The name means what it would if it were typed there.
    fn rename(&mut self, name: &str) -> Result<(), Failure> {
        let node = self.document.node(self.node)?;
        let (namespace, local_name) = match name.split_once(':') {
            Some((prefix, local_name)) => (Some(self.namespace_of(prefix, name)?), local_name),
            None if node.node_type() == NodeType::Attribute => (None, name),
            None => (node.lookup_namespace_uri(None).map(str::to_owned), name),
        };
        let owner = node.as_attr().and_then(|attribute| attribute.owner_element());
        let rival = owner.and_then(|it| it.attribute_node_ns(namespace.as_deref(), local_name));
        if rival.is_some_and(|rival| rival.id() != self.node && rival.specified()) {
            let message = format!(
                "`{}` cannot be renamed: its element has `{name}` already",
                node.node_name()
            );
            return Err(Failure::new(Status::Refused, message));
        }
        self.document.rename_node(self.node, namespace.as_deref(), name)?;
        Ok(())
    }

    fn namespace_of(&self, prefix: &str, name: &str) -> Result<String, Failure> {
        let declared = match prefix {
            "xml" => Some(XML_NAMESPACE),
            _ => self.document.node(self.node)?.lookup_namespace_uri(Some(prefix)),
        };
        declared.or_else(|| self.prefixes.get(prefix)).map(str::to_owned).ok_or_else(|| {
            Failure::usage(format_args!(
                "the prefix of `{name}` is not bound; use `--ns {prefix}=URI`"
            ))
        })
    }
}
