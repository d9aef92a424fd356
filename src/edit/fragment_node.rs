use crate::event::ValueReference;

/// What one `rctree::Node` of a [`Fragment`](crate::Fragment) stands for. Names and the places of
/// nodes are checked when the fragment is inserted or written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FragmentNode {
    /// Stands for its children, as the fragment's root does.
    Group,
    /// An element.
    Element(FragmentElement),
    /// Text.
    Text(String),
    /// A CDATA section.
    CDATASection(String),
    /// A comment.
    Comment(String),
    /// A processing instruction.
    ProcessingInstruction {
        /// The name that follows `<?`.
        target: String,
        /// What follows the target.
        data: String,
    },
    /// A reference to the entity of this name.
    EntityReference(String),
}

/// An element of a [`Fragment`](crate::Fragment).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FragmentElement {
    /// Its namespace.
    pub namespace: Option<String>,
    /// Its name, with the prefix if it has one.
    pub name: String,
    /// Its attributes, namespace declarations included.
    pub attributes: Vec<FragmentAttribute>,
}

impl FragmentElement {
    /// An element without attributes.
    pub fn new(namespace: Option<&str>, name: &str) -> Self {
        Self {
            namespace: namespace.map(str::to_owned),
            name: name.to_owned(),
            attributes: Vec::new(),
        }
    }

    /// The value of the attribute of this name.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|attribute| attribute.name == name)
            .map(|attribute| &*attribute.value)
    }

    /// Changes the value of the attribute of this name, or adds one in no namespace.
    pub fn set_attribute(&mut self, name: &str, value: &str) {
        match self.attributes.iter_mut().find(|attribute| attribute.name == name) {
            Some(attribute) => value.clone_into(&mut attribute.value),
            None => self.attributes.push(FragmentAttribute::new(None, name, value)),
        }
    }
}

/// An attribute of a [`FragmentElement`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FragmentAttribute {
    /// Its namespace.
    pub namespace: Option<String>,
    /// Its name, with the prefix if it has one.
    pub name: String,
    /// Its value. References to unread entities in it are kept as long as it is not changed.
    pub value: String,
    /// The value as it was taken, and the references in it.
    pub(super) unread: Option<(String, Vec<ValueReference>)>,
}

impl FragmentAttribute {
    /// An attribute.
    pub fn new(namespace: Option<&str>, name: &str, value: &str) -> Self {
        Self {
            namespace: namespace.map(str::to_owned),
            name: name.to_owned(),
            value: value.to_owned(),
            unread: None,
        }
    }
}
