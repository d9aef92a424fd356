//! The ways through domls. Each call makes a new parser, serializer or writer.

use anyhow::{Context, Result, ensure};
use domls::{
    Document, FilterAction, LSOutput, LSParser, LSSerializer, LSSerializerFilter, Node, NodeType,
    ParameterKey, XmlWriter, parameter,
};

use super::{Output, Tree, output_buffer};
use crate::steps::{Kind, Steps};

/// What `edit_once` adds to the output.
pub const EDIT: &str = "<!--edited for the benchmark-->";

/// The name of the elements that the filters drop, and the path that matches them.
pub const DROPPED_NAME: &str = "password";
pub const DROPPED_PATH: &str = "//password";

impl Tree for Document {
    fn count_elements(&self) -> usize {
        self.as_node().descendant_elements().count()
    }

    fn save(&self) -> Option<Result<Output>> {
        Some(save(self).map(|text| Box::new(text) as Output))
    }

    fn canonical(&self) -> Option<Result<Output>> {
        Some(save_with(self, parameter::CANONICAL_FORM).map(|text| Box::new(text) as Output))
    }
}

/// A filter that looks at the name of each node, and drops what `DROPPED_PATH` matches.
pub fn drop_by_name(node: Node<'_>) -> FilterAction {
    let is_dropped = node.node_name() == DROPPED_NAME
        && node.node_type() == NodeType::Element
        && node.namespace_uri().is_none();
    if is_dropped { FilterAction::Reject } else { FilterAction::Accept }
}

pub fn parse_filtered(input: &[u8]) -> Result<Document> {
    let mut parser = LSParser::new();
    parser.set_filter(drop_by_name);
    Ok(parser.parse(input)?)
}

pub fn save(document: &Document) -> Result<String> {
    Ok(LSSerializer::new().write_to_string(document)?)
}

/// Saves with one parameter turned on.
pub fn save_with(document: &Document, switch: ParameterKey<bool>) -> Result<String> {
    let mut serializer = LSSerializer::new();
    serializer.dom_config_mut().set(switch, true)?;
    Ok(serializer.write_to_string(document)?)
}

pub fn save_filtered(document: &Document, filter: impl LSSerializerFilter) -> Result<String> {
    let mut serializer = LSSerializer::new();
    serializer.set_filter(filter);
    Ok(serializer.write_to_string(document)?)
}

/// Saves to a byte stream, in the document's own encoding unless one is given.
pub fn write(document: &Document, encoding: Option<&str>, expected_len: usize) -> Result<Vec<u8>> {
    let mut bytes = output_buffer(expected_len);
    let mut output = LSOutput::from_writer(&mut bytes);
    if let Some(encoding) = encoding {
        output = output.with_encoding(encoding);
    }
    ensure!(LSSerializer::new().write(document, output)?, "the output is not complete");
    Ok(bytes)
}

/// Loads a document, and inserts a comment before the element in its middle.
pub fn edit_once(input: &[u8]) -> Result<Document> {
    let mut document = Document::from_bytes(input)?;
    let middle = document.as_node().descendant_elements().nth(document.count_elements() / 2);
    let middle = middle.context("no element to edit")?;
    let (parent, middle) = (middle.parent_node().context("no parent")?.id(), middle.id());
    let comment = document.create_comment(&EDIT["<!--".len()..EDIT.len() - "-->".len()])?;
    document.insert_before(parent, comment, Some(middle))?;
    Ok(document)
}

pub fn build(steps: &Steps) -> Result<Document> {
    let mut document = Document::new();
    let (mut current, mut ancestors) = (document.id(), Vec::with_capacity(32));
    for step in steps.list() {
        match step.kind {
            Kind::Start => {
                let element =
                    document.create_element_ns(steps.namespace(step), steps.name(step))?;
                document.append_child(current, element)?;
                ancestors.push(current);
                current = element;
            }
            Kind::Attribute => {
                let (namespace, name) = (steps.namespace(step), steps.name(step));
                document.set_attribute_ns(current, namespace, name, steps.value(step))?;
            }
            Kind::End => current = ancestors.pop().context("no element is open")?,
            Kind::Text => {
                document.append_text(current, steps.value(step))?;
            }
            Kind::Comment => {
                let comment = document.create_comment(steps.value(step))?;
                document.append_child(current, comment)?;
            }
            Kind::Instruction => {
                let (target, data) = (steps.name(step), steps.value(step));
                let instruction = document.create_processing_instruction(target, data)?;
                document.append_child(current, instruction)?;
            }
        }
    }
    Ok(document)
}

/// Like quick-xml, the writer is given qualified names, and declarations as attributes.
pub fn write_events(steps: &Steps, expected_len: usize) -> Result<Vec<u8>> {
    let mut bytes = output_buffer(expected_len);
    let mut writer = XmlWriter::new(LSOutput::from_writer(&mut bytes));
    for step in steps.list() {
        match step.kind {
            Kind::Start => writer.start_element(steps.name(step))?,
            Kind::Attribute => writer.attribute(steps.name(step), steps.value(step))?,
            Kind::End => writer.end_element()?,
            Kind::Text => writer.text(steps.value(step))?,
            Kind::Comment => writer.comment(steps.value(step))?,
            Kind::Instruction => {
                writer.processing_instruction(steps.name(step), steps.value(step))?;
            }
        }
    }
    ensure!(writer.finish()?, "the output is not complete");
    Ok(bytes)
}
