//! Writes the nodes of a tree among a program's calls.

use std::rc::Rc;

use super::session::{Session, out_of_order};
use crate::dom::{Copyable, Node, NodeType, TreeSource};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::save::chain::TreeStages;
use crate::save::output_dtd::OutputDtd;

impl Session<'_> {
    pub(super) fn node(&mut self, node: Node<'_>) -> Outcome {
        match node.node_type() {
            NodeType::Attribute => self.attribute_node(node),
            NodeType::DocumentType => self.doctype_node(node),
            NodeType::Comment => self.comment(node.node_value().unwrap_or_default()),
            NodeType::ProcessingInstruction => {
                self.processing_instruction(node.node_name(), node.node_value().unwrap_or_default())
            }
            NodeType::Entity | NodeType::Notation => Err(out_of_order(
                "an entity or a notation cannot be written as a node; write its doctype, or declare it",
            )),
            NodeType::Document => self.document_node(node),
            _ => self.content_node(node),
        }
    }

    fn attribute_node(&mut self, attribute: Node<'_>) -> Outcome {
        let store = &attribute.document.store;
        if !store.unread_references(attribute.slot).is_empty() {
            let message = "the attribute refers to an entity whose text is not known";
            return Err(DOMError::fatal(ErrorKind::Content, "unread-entity", message));
        }
        let (names, name) = (store.names(), store.name(attribute.slot));
        let namespace = (!names.record(name).level_1).then(|| names.namespace(name));
        self.attribute(names.qualified(name), namespace, store.value(attribute.slot))
    }

    fn doctype_node(&mut self, node: Node<'_>) -> Outcome {
        let Some(doctype) = node.as_document_type() else { return Ok(()) };
        self.start_doctype(doctype.name(), doctype.public_id(), doctype.system_id())?;
        if let Some(declarations) = doctype.internal_subset() {
            self.declare(|subset| subset.markup(declarations))?;
        }
        self.end_doctype()
    }

    /// As the whole output, a document brings its doctype; inside another, it leaves it behind.
    fn document_node(&mut self, document: Node<'_>) -> Outcome {
        self.complete_tag()?;
        if !self.takes_doctype() || !self.cx.pool.attributes.is_empty() {
            let mut content = document.children().filter(|it| it.as_document_type().is_none());
            return content.try_for_each(|child| self.content_node(child));
        }
        let copyable = self.emitter().copyable_in(document);
        let output_dtd =
            OutputDtd::of(document, &self.settings, true, self.cx.source.is_standalone);
        if let Some(dtd) = output_dtd.applied() {
            self.method().expect_defaults_of(dtd);
        }
        self.send_node(document, output_dtd, copyable)
    }

    fn content_node(&mut self, node: Node<'_>) -> Outcome {
        self.before_content()?;
        // An entity of this output need not be the one of that name which the node refers to.
        let tolerates_undeclared = self.tolerates_undeclared()
            && self.dtd.as_ref().is_none_or(|dtd| dtd.entities.is_empty());
        self.send_node(node, OutputDtd::left_behind(node, tolerates_undeclared), Copyable::None)
    }

    /// The node's events get the names and the scope of the calls around them.
    fn send_node(
        &mut self,
        node: Node<'_>,
        output_dtd: OutputDtd<'_>,
        copyable: Copyable,
    ) -> Outcome {
        let mut cx = TreeSource::context(node, Rc::clone(&self.cx.source.reporter));
        cx.source.import_names();
        cx.source.version = self.cx.source.version;
        cx.source.is_standalone = self.cx.source.is_standalone;
        std::mem::swap(&mut cx.pool, &mut self.cx.pool);
        std::mem::swap(&mut cx.scope, &mut self.cx.scope);
        let stages = TreeStages::new(&self.config, &mut cx, self.settings, output_dtd);
        let sent = stages.rehearse(&self.config, &mut cx, None).and_then(|rehearsal| {
            cx.source.copyable = copyable;
            stages.send_to(&mut cx, None, rehearsal, self.method())
        });
        self.cx.pool = cx.pool;
        self.cx.scope = cx.scope;
        sent?;
        self.cx.pool.attributes.clear();
        self.forget_content();
        Ok(())
    }
}
