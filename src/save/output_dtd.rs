//! How much of the document's DTD an output has.

use std::sync::Arc;

use super::emitter::Settings;
use crate::dom::{Node, NodeType, Slot};
use crate::event::{Dtd, EntityDeclaration};
use crate::syntax::XmlDeclaration;

/// What a parser will know of the document's DTD when it reads the output.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutputDtd<'a> {
    pub(super) dtd: Option<&'a Arc<Dtd>>,
    reach: Reach,
    /// A reference to an undeclared entity is well-formed.
    pub(super) tolerates_undeclared: bool,
    /// The output claims to be a document, not a piece of one.
    pub(super) is_whole: bool,
    /// The DTD will be read under stricter rules than it was.
    pub(super) is_read_more_strictly: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reach {
    /// The doctype is left behind.
    Nothing,
    InternalSubset,
    Everything,
}

impl<'a> OutputDtd<'a> {
    /// For an output that is all of `root`, and whose declaration says that it `is_standalone`.
    pub(super) fn of(
        root: Node<'a>,
        settings: &Settings,
        is_declared: bool,
        is_standalone: bool,
    ) -> Self {
        let (store, is_document) = (&root.document.store, root.slot == Slot::DOCUMENT);
        let dtd = store.dtd();
        let own = if is_document { dtd.map(|dtd| &**dtd) } else { None };
        let mut output = Self {
            is_whole: is_declared || is_document || settings.is_html_like(),
            ..Self::left_behind(root, settings.tolerates_undeclared(own, is_standalone))
        };
        if let Some(written) = own
            && settings.keeps_subset()
        {
            let as_read = XmlDeclaration::of(store.source.text()).unwrap_or_default();
            let was_standalone = as_read.standalone == Some(true);
            let has_older_version = as_read.version.unwrap_or_default() > store.properties.version;
            output.is_read_more_strictly = has_older_version || (is_standalone && !was_standalone);
            // An older version takes fewer characters, and only a standalone document uses what
            // follows an unread parameter entity (XML 5.1).
            let has_unread_parameter =
                written.has_unread_declarations && written.has_parameter_references;
            output.reach = if has_older_version
                || (has_unread_parameter && was_standalone && !is_standalone)
            {
                Reach::Nothing
            } else if written.tolerates_undeclared_entities(false)
                && (is_standalone || settings.overrides_doctype)
            {
                Reach::InternalSubset
            } else {
                Reach::Everything
            };
        } else if !is_document && root.node_type() != NodeType::Element && !settings.is_html_like()
        {
            // Anything else is a piece that only makes sense under the document's DTD.
            output = Self {
                reach: Reach::Everything,
                tolerates_undeclared: true,
                is_whole: false,
                ..output
            };
        }
        output
    }

    /// For a node that is written into a document other than its own.
    pub(super) fn left_behind(node: Node<'a>, tolerates_undeclared: bool) -> Self {
        let dtd = node.document.store.dtd();
        Self {
            dtd,
            reach: Reach::Nothing,
            tolerates_undeclared,
            is_whole: true,
            is_read_more_strictly: false,
        }
    }

    /// Whether the output has the whole DTD.
    pub(super) fn is_complete(&self) -> bool {
        self.reach == Reach::Everything
    }

    /// Whether the document has a DTD whose defaults a parser of the output may not get.
    pub(super) fn loses_defaults(&self, settings: &Settings) -> bool {
        self.dtd.is_some()
            && (self.reach == Reach::Nothing || (!self.is_complete() && settings.overrides_doctype))
    }

    /// The DTD whose types and defaults a parser of the output may apply.
    pub(super) fn applied(&self) -> Option<&'a Arc<Dtd>> {
        if self.reach != Reach::Nothing && self.is_whole { self.dtd } else { None }
    }

    /// An entity that the output declares, whatever its text refers to.
    pub(super) fn declaration(&self, name: &str) -> Option<&'a EntityDeclaration> {
        let entity = self.dtd?.entities.get(name)?;
        let is_reached = self.reach == Reach::Everything
            || (self.reach == Reach::InternalSubset && !entity.origin.is_external);
        is_reached.then_some(&**entity)
    }

    /// An entity that the output declares, and whose text needs none that it might not.
    pub(super) fn entity(&self, name: &str) -> Option<&'a EntityDeclaration> {
        self.declaration(name).filter(|entity| {
            self.is_complete()
                || !entity.replacement.as_ref().is_some_and(|text| text.contains('&'))
        })
    }
}
