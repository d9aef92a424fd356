use super::loading::Loading;
use super::plan::Rule;
use super::saving::Saving;
use crate::dom::{FilterAction, Node, WhatToShow};
use crate::error::{DOMError, PathError};
use crate::load::{Internal, LSParserFilter, ParsedNode, Questions};
use crate::query::{IntoXmlPath, XmlPath};
use crate::save::LSSerializerFilter;

/// A filter for an [`LSSerializer`](crate::LSSerializer) or an [`LSParser`](crate::LSParser) that
/// drops or unwraps what paths match.
///
/// Paths start from the document, and see it as it is before anything is left out. A node that is
/// both dropped and unwrapped is dropped, and so is an unwrapped node that is not an element. An
/// entity reference with a match inside is replaced by what is left of its expansion. A parser
/// always keeps the root element, and its load fails if a path
/// [cannot stream](XmlPath::streaming_obstacle).
///
/// ```
/// use domls::{LSParser, PathFilter};
///
/// let mut parser = LSParser::new();
/// parser.set_filter(PathFilter::dropping("//note | //@style")?.and_unwrapping("//font")?);
/// let doc = parser.parse(r#"<d><p style="x"><font>Hi</font><note/></p></d>"#)?;
/// assert_eq!(doc.to_string(), "<d><p>Hi</p></d>");
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct PathFilter {
    rules: Vec<Rule>,
    loading: Option<Loading>,
    saving: Option<Saving>,
}

impl PathFilter {
    /// A filter that keeps everything, to add paths to.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out each match with all that it holds.
    ///
    /// # Errors
    /// If the path is given as text and does not compile, or if its value is not nodes.
    pub fn dropping(path: impl IntoXmlPath) -> Result<Self, PathError> {
        Self::new().and_dropping(path)
    }

    /// Leaves out the tags of each match, and keeps what they enclose.
    ///
    /// # Errors
    /// If the path is given as text and does not compile, or if its value is not nodes.
    pub fn unwrapping(path: impl IntoXmlPath) -> Result<Self, PathError> {
        Self::new().and_unwrapping(path)
    }

    /// Also drops what this path matches.
    ///
    /// # Errors
    /// If the path is given as text and does not compile, or if its value is not nodes.
    pub fn and_dropping(self, path: impl IntoXmlPath) -> Result<Self, PathError> {
        Ok(self.with_rule(path.into_xml_path()?.of_nodes()?, FilterAction::Reject))
    }

    /// Also unwraps what this path matches.
    ///
    /// # Errors
    /// If the path is given as text and does not compile, or if its value is not nodes.
    pub fn and_unwrapping(self, path: impl IntoXmlPath) -> Result<Self, PathError> {
        Ok(self.with_rule(path.into_xml_path()?.of_nodes()?, FilterAction::Skip))
    }

    /// The state for a node that a parser asks about.
    fn loading(&mut self, node: Node<'_>) -> &mut Loading {
        self.loading.take_if(|loading| !loading.is_for(node));
        let loading =
            self.loading.get_or_insert_with(|| Loading::new(&self.rules, node.document.id()));
        loading.notice_end_of_root(node);
        loading
    }

    fn with_rule(mut self, path: XmlPath, action: FilterAction) -> Self {
        self.rules.push(Rule { path, action });
        Self { rules: self.rules, ..Self::default() }
    }
}

impl LSParserFilter for PathFilter {
    fn start_root(&mut self, root: &mut ParsedNode<'_>) {
        self.loading(root.node()).start_root(root);
    }

    fn start_element(&mut self, element: &mut ParsedNode<'_>) -> FilterAction {
        self.loading(element.node()).start_element(element)
    }

    fn accept_node(&mut self, node: &mut ParsedNode<'_>) -> FilterAction {
        self.loading(node.node()).accept_node(node)
    }

    fn questions(&self, _: Internal) -> Result<Questions, DOMError> {
        match self.rules.iter().find_map(|rule| rule.path.streaming_obstacle()) {
            Some(obstacle) => Err(obstacle.to_refusal()),
            None => Ok(Questions::All),
        }
    }
}

impl LSSerializerFilter for PathFilter {
    fn accept_node(&mut self, node: Node<'_>) -> FilterAction {
        match &mut self.saving {
            Some(saving) if saving.is_for(node.document) => saving.action(node, &self.rules),
            stale => {
                stale.insert(Saving::new(node.document, &self.rules)).action(node, &self.rules)
            }
        }
    }

    fn what_to_show(&self) -> WhatToShow {
        // A reference that holds a match is replaced by what is left of it.
        let matchable = self.rules.iter().map(|rule| rule.path.matchable_nodes());
        matchable.fold(WhatToShow::ENTITY_REFERENCE, WhatToShow::union)
    }
}
