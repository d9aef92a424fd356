//! The public calls, and the steps before and after the chain.

use std::rc::Rc;

use foldhash::HashSet;

use super::notes::NoteChanges;
use crate::config::DOMConfiguration;
use crate::dom::{Document, NodeType, Slot, Store, TreeSource, send_tree, store_is_full};
use crate::error::{DOMError, DOMException, ErrorKind, NodeId, Outcome, Reporter};
use crate::event::{ContentRules, FixNamespaces, Normalize, Source, Stage};
use crate::save::emitter::Settings;
use crate::text::{Flags, Normalization};
use crate::validate::{Validate, Validator};

impl Document {
    /// Leaves the tree as saving and loading it with these parameters would.
    ///
    /// It always joins adjacent text, and by default declares the namespaces that names need and
    /// checks that the content can be written as XML. Nodes that it drops are freed, and what an
    /// entity reference holds is left alone. A node made without namespaces gets no fixup: a
    /// handler is told so with a `level-1-node` error, and without one it passes.
    ///
    /// Returns false if the error handler chose to go on after an error.
    ///
    /// ```
    /// use domls::{DOMConfiguration, Document, parameter};
    ///
    /// let mut doc = Document::parse("<tea>green<!-- or black --><![CDATA[ & hot]]></tea>")?;
    /// let mut config = DOMConfiguration::for_document();
    /// config.set(parameter::COMMENTS, false)?;
    /// config.set(parameter::CDATA_SECTIONS, false)?;
    /// doc.normalize_document(&config)?;
    ///
    /// let only_child = doc.document_element().unwrap().first_child().unwrap();
    /// assert_eq!(only_child.node_value(), Some("green & hot"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The error at which the handler stopped, or without a handler the first one. The tree is
    /// then normalized up to that node.
    #[doc(alias = "normalizeDocument", alias = "domConfig")]
    pub fn normalize_document(&mut self, config: &DOMConfiguration<'_>) -> Result<bool, DOMError> {
        let reporter = Rc::new(config.reporter());
        self.run_stages(config, &reporter).map_err(|error| reporter.conclude(error))?;
        Ok(!reporter.went_on_after_error())
    }

    /// [`normalize`](Self::normalize), which with `normalize-characters` on also brings the text
    /// and the attributes of `node` and below into Unicode normalization form C. Of the other
    /// parameters only the error handler plays a part: it is warned of each change.
    ///
    /// # Errors
    ///
    /// `invalid-node` for an id that [`node`](Self::node) refuses, or the warning at which the
    /// handler stopped.
    pub fn normalize_with(
        &mut self,
        node: NodeId,
        config: &DOMConfiguration<'_>,
    ) -> Result<(), DOMError> {
        let refused = |exception: DOMException| {
            DOMError::fatal(ErrorKind::Unsupported, "invalid-node", exception.to_string())
        };
        let root = self.store.resolve_mut(node).map_err(refused)?;
        self.normalize(node).map_err(store_is_full)?;
        let reporter = config.reporter();
        let settings = Normalization { check: false, ..config.normalization() };
        let store = &self.store;
        // An attribute's value is its implied child's text, which may have no node to report.
        let holds_own_text = |slot: Slot| match slot.is_attribute() {
            true => !store.flags(slot).contains(Flags::HAS_CHILDREN),
            false => store.is_text(slot) && !slot.is_implicit_text(),
        };
        let needs_work = |&slot: &Slot| {
            settings.apply
                && holds_own_text(slot)
                && !store.is_read_only(slot)
                && !settings.passes(store.value(slot))
        };
        for slot in store.subtree_with_attributes(root).filter(needs_work).collect::<Vec<_>>() {
            let report = |error: DOMError| reporter.report(error.at(self.store.locate(slot)));
            if let Some(text) = settings.process(self.store.value(slot), report)? {
                self.write_value(slot, &text).map_err(store_is_full)?;
            }
        }
        Ok(())
    }

    /// tree -> content rules -> normalize -> fixup -> validate -> notes
    fn run_stages<'h>(
        &mut self,
        config: &DOMConfiguration<'h>,
        reporter: &Rc<Reporter<'h>>,
    ) -> Outcome {
        let rules = ContentRules::of(config);
        self.complete_from_dtd(&rules).map_err(store_is_full)?;
        let settings = Settings::for_checks(config, self.xml_version());
        let mut cx = TreeSource::context(self.as_node(), Rc::clone(reporter));
        cx.source.finds_whitespace = cx.source.dtd().is_some();
        let next = Validate {
            validator: Validator::for_tree(config, &cx)?,
            next: NoteChanges::new(&rules, settings),
        };
        let next = Normalize::for_saving(
            config.normalization(),
            FixNamespaces::new(settings.namespaces, next),
        );
        let mut stages = rules.before(next);
        let outcome = send_tree::<dyn Stage<TreeSource<'_>>>(&mut cx, &mut stages);
        let validator = stages.next.next.next.validator;
        let (notes, names) = (stages.next.next.next.next, cx.names().clone());
        drop(cx);

        self.apply_changes(notes.changes, &names).map_err(store_is_full)?;
        let normalization = config.normalization();
        let faulty: HashSet<Slot> = notes.faulty.into_iter().collect();
        let has_fault = |store: &Store, text: Slot| {
            faulty.contains(&text)
                || (normalization.is_active() && !normalization.passes(store.value(text)))
        };
        self.join_text_below(Slot::DOCUMENT, has_fault).map_err(store_is_full)?;
        outcome?;
        validator.map_or(Ok(()), |validator| validator.complete(self))
    }

    /// Does what loading would do before any stage: adds defaults and expands references. Those
    /// in attributes are replaced here, since they have no events.
    fn complete_from_dtd(&mut self, rules: &ContentRules) -> Result<(), DOMException> {
        let mut next = Some(Slot::DOCUMENT);
        while let Some(slot) = next {
            if self.store.is_element(slot) && !self.store.is_read_only(slot) {
                self.apply_defaults(slot)?;
                let has_children = |&it: &Slot| self.store.flags(it).contains(Flags::HAS_CHILDREN);
                for attribute in
                    self.store.attributes(slot).filter(has_children).collect::<Vec<_>>()
                {
                    self.complete_attribute(attribute, rules)?;
                }
            } else if self.store.is_unread_reference(slot) {
                self.expand_reference(slot)?;
            }
            next = self.store.following(slot, Slot::DOCUMENT);
        }
        Ok(())
    }

    fn complete_attribute(
        &mut self,
        attribute: Slot,
        rules: &ContentRules,
    ) -> Result<(), DOMException> {
        let mut next = self.store.first_child(attribute);
        while let Some(child) = next {
            if self.store.is_unread_reference(child) {
                self.expand_reference(child)?;
            }
            let store = &self.store;
            next = store.next_sibling(child);
            let is_reference = |slot| store.node_type(slot) == NodeType::EntityReference;
            let fits = |slot| store.node_type(slot) == NodeType::Text || is_reference(slot);
            if !rules.keeps_entities
                && is_reference(child)
                && store.is_expanded(child)
                && store.children(child).all(fits)
            {
                next = store.first_child(child).or(next);
                self.unwrap_reference(child)?;
            }
        }
        Ok(())
    }
}
