//! Markup that is added to a document as it was typed.

use super::as_loaded::parser_for;
use crate::dom::{Document, Node};
use crate::error::{Error, NodeId};

impl Document {
    /// Reads content that is to go under `parent`, with its prefixes and entities, into a document
    /// fragment. Insert that with any call, and then [`free`](Self::free) it. A preserving save
    /// spells its nodes as `xml` does.
    ///
    /// # Errors
    /// If the content is not well-formed there.
    pub fn parse_snippet(&mut self, parent: NodeId, xml: &str) -> Result<NodeId, Error> {
        let parent = self.store.resolve(parent)?;
        let (snippet, content) = parser_for(self)?.read_fragment(xml.into(), self, parent)?;
        let fragment = self.import_verbatim(Node::new(&snippet, content))?;
        self.store.note_typed(fragment, &snippet.store, content);
        Ok(self.store.id(fragment))
    }

    /// [`parse_snippet`](Self::parse_snippet) and [`append_with_layout`](Self::append_with_layout)
    /// in one. Returns the first element that it added.
    ///
    /// # Errors
    /// Those of the two. The tree is then as it was.
    pub fn append_xml(&mut self, parent: NodeId, xml: &str) -> Result<Option<NodeId>, Error> {
        let snippet = self.parse_snippet(parent, xml)?;
        let first = self.node(snippet)?.child_elements().next().map(|element| element.id());
        let appended = self.append_with_layout(parent, snippet);
        self.free(snippet)?;
        Ok(appended.map(|()| first)?)
    }
}
