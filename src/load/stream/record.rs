use crate::dom::{Document, Element};

/// One match from a stream, which owns its content.
///
/// `Display` writes it as XML; an attribute as `name="value"`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Record {
    /// An element, as the root of a document of its own. It declares every namespace that was in
    /// scope, has its default attributes as its own, and has no doctype.
    Element(Document),
    /// The whole document but for its doctype, for the path `/`.
    Document(Document),
    /// An attribute.
    #[non_exhaustive]
    Attribute {
        /// Its name, with its prefix.
        name: String,
        /// Its namespace.
        namespace: Option<String>,
        /// Its value.
        value: String,
    },
    /// All the text and CDATA sections that follow each other.
    Text(String),
    /// The content of a comment.
    Comment(String),
    /// A processing instruction.
    ProcessingInstruction {
        /// The name that follows `<?`.
        target: String,
        /// What follows the target and its white space.
        data: String,
    },
}

impl Record {
    /// A [`Record::Attribute`].
    pub fn attribute(namespace: Option<&str>, name: &str, value: &str) -> Self {
        let namespace = namespace.map(str::to_owned);
        Self::Attribute { name: name.to_owned(), namespace, value: value.to_owned() }
    }

    /// The matched element, or the root element of a matched document.
    pub fn element(&self) -> Option<Element<'_>> {
        match self {
            Self::Element(document) | Self::Document(document) => document.document_element(),
            _ => None,
        }
    }

    /// The tree of a matched element or document.
    pub fn into_document(self) -> Option<Document> {
        match self {
            Self::Element(document) | Self::Document(document) => Some(document),
            _ => None,
        }
    }
}
