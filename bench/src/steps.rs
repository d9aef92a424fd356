//! A document as a flat list of names and values, from which trees are built and events written.

use std::collections::HashMap;

use anyhow::Result;
use domls::{LSParser, Node, NodeType};

// shims/pugixml.cpp reads `Kind`, `Span` and `Step` too. Keep the two in step.

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
pub enum Kind {
    Start,
    Attribute,
    End,
    Text,
    Comment,
    Instruction,
}

/// A part of `Steps::strings`. A zero byte follows it there, for pugixml.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Span {
    start: u32,
    len: u32,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Step {
    pub kind: Kind,
    namespace: Span,
    name: Span,
    value: Span,
}

#[derive(Default)]
pub struct Steps {
    list: Vec<Step>,
    strings: String,
    /// Each name is stored once, as a program's literals are.
    names: HashMap<String, Span>,
}

impl Steps {
    /// There is no doctype: default attributes are set, and entities and CDATA sections are text.
    pub fn extract(text: &str) -> Result<Self> {
        let mut steps = Self::default();
        steps.add_children(LSParser::new().parse(text.as_bytes())?.as_node())?;
        Ok(steps)
    }

    pub fn list(&self) -> &[Step] {
        &self.list
    }

    pub fn strings(&self) -> &str {
        &self.strings
    }

    pub fn namespace(&self, step: &Step) -> Option<&str> {
        (step.namespace.len > 0).then(|| self.string(step.namespace))
    }

    pub fn name(&self, step: &Step) -> &str {
        self.string(step.name)
    }

    pub fn value(&self, step: &Step) -> &str {
        self.string(step.value)
    }

    /// Like the C++ side, it makes no check inside the timing.
    fn string(&self, Span { start, len }: Span) -> &str {
        // SAFETY: `store` made the span for a whole string, and nothing is ever removed. The rows
        // only ask a list about its own steps.
        unsafe { self.strings.get_unchecked(start as usize..start as usize + len as usize) }
    }

    fn add_children(&mut self, parent: Node<'_>) -> Result<()> {
        for child in parent.children() {
            match child.node_type() {
                NodeType::Element => {
                    self.add(Kind::Start, child)?;
                    for attribute in child.attributes() {
                        self.add(Kind::Attribute, attribute.into())?;
                    }
                    self.add_children(child)?;
                    self.add(Kind::End, child)?;
                }
                NodeType::Text => self.add(Kind::Text, child)?,
                NodeType::Comment => self.add(Kind::Comment, child)?,
                NodeType::ProcessingInstruction => self.add(Kind::Instruction, child)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn add(&mut self, kind: Kind, node: Node<'_>) -> Result<()> {
        let namespace = self.store_name(node.namespace_uri().unwrap_or_default())?;
        let name = self.store_name(node.node_name())?;
        let value = self.store(node.node_value().unwrap_or_default())?;
        self.list.push(Step { kind, namespace, name, value });
        Ok(())
    }

    fn store_name(&mut self, name: &str) -> Result<Span> {
        if let Some(&span) = self.names.get(name) {
            return Ok(span);
        }
        let span = self.store(name)?;
        self.names.insert(name.to_owned(), span);
        Ok(span)
    }

    fn store(&mut self, string: &str) -> Result<Span> {
        let span = Span { start: self.strings.len().try_into()?, len: string.len().try_into()? };
        self.strings.extend([string, "\0"]);
        Ok(span)
    }
}
