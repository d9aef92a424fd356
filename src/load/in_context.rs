//! `parse_with_context`: content that is read for a place in an existing tree.

use super::ls_parser::{LSParser, Purpose};
use crate::dom::{Document, Node, NodeType, Slot};
use crate::error::{DOMException, Error, ExceptionCode, LSException, NodeId};
use crate::resource::LSInput;
use crate::text::chars;

/// Where [`LSParser::parse_with_context`] puts what it read. The discriminants are the W3C constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ContextAction {
    /// After the context node's children.
    AppendAsChildren = 1,
    /// In place of the context node's children, which are freed.
    ReplaceChildren = 2,
    /// Right before the context node.
    InsertBefore = 3,
    /// Right after the context node.
    InsertAfter = 4,
    /// In place of the context node, which is detached.
    Replace = 5,
}

impl LSParser<'_> {
    /// Reads content, with the prefixes, entities and default attributes of its destination, and
    /// inserts it. Returns the first new node. `validate`, `validate-if-schema` and
    /// `element-content-whitespace` are ignored.
    ///
    /// Replacing the children of the document's own node reads a whole document, which takes the
    /// place of `document`: ids from before do not name its nodes.
    ///
    /// ```
    /// use domls::{ContextAction, Document, LSParser};
    ///
    /// let mut doc = Document::parse(r#"<log xmlns:x="urn:x"/>"#)?;
    /// let log = doc.document_element().unwrap().id();
    /// LSParser::new().parse_with_context("<x:entry/>", &mut doc, log, ContextAction::AppendAsChildren)?;
    /// assert_eq!(doc.to_string(), r#"<log xmlns:x="urn:x"><x:entry/></log>"#);
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`parse`](Self::parse) and of [`Document::insert_before`]. The tree is then as it was.
    #[doc(alias = "parseWithContext")]
    pub fn parse_with_context<'i>(
        &mut self,
        input: impl Into<LSInput<'i>>,
        document: &mut Document,
        context: NodeId,
        action: ContextAction,
    ) -> Result<Option<NodeId>, Error> {
        let (store, context) = (&document.store, document.store.resolve(context)?);
        if (context, action) == (Slot::DOCUMENT, ContextAction::ReplaceChildren) {
            *document =
                self.load(input.into(), Purpose::Replacement).map_err(LSException::parse)?;
            return Ok(document.as_node().first_child().map(Node::id));
        }
        let (parent, before) = match action {
            ContextAction::AppendAsChildren | ContextAction::ReplaceChildren => {
                (Some(context), None)
            }
            ContextAction::InsertBefore | ContextAction::Replace => {
                (store.parent(context), Some(context))
            }
            ContextAction::InsertAfter => (store.parent(context), store.next_sibling(context)),
        };
        let parent = parent
            .filter(|&parent| !parent.is_attribute() && !store.node_type(parent).holds_text());
        let parent = parent.ok_or_else(|| {
            DOMException::new(
                ExceptionCode::HierarchyRequest,
                "content can only be read into an element, a fragment or a document",
            )
        })?;
        store.check_writable(parent)?;
        let old_children = match action {
            ContextAction::ReplaceChildren => store.children(parent).collect(),
            _ => Vec::new(),
        };
        let replaced = (action == ContextAction::Replace).then_some(context);

        let fragment = self.parse_fragment(input.into(), document, parent)?;
        let first = document.store.first_child(fragment).map(|first| document.store.id(first));
        let placed = document.place(parent, fragment, before, replaced);
        document.discard(fragment);
        placed?;
        old_children.into_iter().for_each(|child| document.discard(child));
        replaced.into_iter().for_each(|node| document.unlink(node));
        Ok(first)
    }

    /// Reads content for `parent` into a new fragment of `document`.
    pub(crate) fn parse_fragment(
        &mut self,
        input: LSInput<'_>,
        document: &mut Document,
        parent: Slot,
    ) -> Result<Slot, Error> {
        let (parsed, fragment) = self.read_fragment(input, document, parent)?;
        Ok(document.import_verbatim(Node::new(&parsed, fragment))?)
    }

    /// Reads content for `parent` into a fragment of a document of its own.
    pub(crate) fn read_fragment(
        &mut self,
        input: LSInput<'_>,
        document: &Document,
        parent: Slot,
    ) -> Result<(Document, Slot), Error> {
        let mut parsed = self
            .load(input, Purpose::ContentOf(Node::new(document, parent)))
            .map_err(LSException::parse)?;
        if parent == Slot::DOCUMENT {
            // White space outside the root is layout, not content.
            let store = &parsed.store;
            let is_layout = |&child: &Slot| {
                store.node_type(child) == NodeType::Text && chars::is_all_space(store.value(child))
            };
            for layout in store.children(FRAGMENT).filter(is_layout).collect::<Vec<_>>() {
                parsed.unlink(layout);
            }
        }
        Ok((parsed, FRAGMENT))
    }
}

/// The first node that `load` makes for content.
pub(super) const FRAGMENT: Slot = Slot(1);
