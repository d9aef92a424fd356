//! What a pull reader finds.

use std::fmt;

use super::queue::{Item, Kind};
use super::view::View;
use crate::error::DOMLocator;
use crate::event::Dtd;
use crate::text::{Flags, NameId, NameTable};

/// One piece of a document, borrowed from its [`XmlReader`](crate::XmlReader).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum XmlEvent<'r> {
    /// The document type declaration.
    Doctype(DoctypeDeclaration<'r>),
    /// A start tag. An empty-element tag gives this and then the end.
    StartElement(ElementStart<'r>),
    /// The end of an element.
    EndElement(QualifiedName<'r>),
    /// Text, unescaped and never empty. It is split only by markup and by the bounds of an entity.
    Text(&'r str),
    /// The content of a CDATA section.
    CDATASection(&'r str),
    /// The content of a comment.
    Comment(&'r str),
    /// A processing instruction.
    ProcessingInstruction {
        /// The name that follows `<?`.
        target: &'r str,
        /// What follows the target and its white space.
        data: &'r str,
    },
    /// The name in a reference to an entity whose text was not read. Other entities are expanded.
    EntityReference(&'r str),
}

impl<'r> XmlEvent<'r> {
    #[inline(always)]
    pub(super) fn new(view: View<'r>, item: Item) -> Option<Self> {
        let name = QualifiedName { names: view.names(), id: item.name };
        Some(match item.kind {
            Kind::Doctype => Self::Doctype(DoctypeDeclaration(view.queue.dtd.as_deref()?)),
            Kind::Start => Self::StartElement(ElementStart { view, item }),
            Kind::End => Self::EndElement(name),
            Kind::Text => Self::Text(view.text(item.value)),
            Kind::Cdata => Self::CDATASection(view.text(item.value)),
            Kind::Comment => Self::Comment(view.text(item.value)),
            Kind::ProcessingInstruction => {
                Self::ProcessingInstruction { target: name.as_str(), data: view.text(item.value) }
            }
            Kind::UnreadReference => Self::EntityReference(name.as_str()),
        })
    }
}

/// The name of an element or an attribute, with its namespace.
#[derive(Clone, Copy)]
pub struct QualifiedName<'r> {
    names: &'r NameTable,
    id: NameId,
}

impl<'r> QualifiedName<'r> {
    /// The name as it is written, with its prefix.
    #[inline]
    pub fn as_str(self) -> &'r str {
        self.names.qualified(self.id)
    }

    /// The name without its prefix; all of it if `namespaces` is off.
    #[inline]
    pub fn local_name(self) -> &'r str {
        if self.names.record(self.id).level_1 { self.as_str() } else { self.names.local(self.id) }
    }

    /// The prefix.
    #[inline]
    pub fn prefix(self) -> Option<&'r str> {
        let prefix = self.names.prefix(self.id);
        (!prefix.is_empty() && !self.names.record(self.id).level_1).then_some(prefix)
    }

    /// The namespace. It is never the empty string.
    #[inline]
    pub fn namespace_uri(self) -> Option<&'r str> {
        Some(self.names.namespace(self.id)).filter(|namespace| !namespace.is_empty())
    }

    /// Whether it has this namespace and this local name.
    #[inline]
    pub fn is(self, namespace: Option<&str>, local_name: &str) -> bool {
        self.local_name() == local_name
            && self.names.namespace(self.id) == namespace.unwrap_or_default()
    }
}

impl fmt::Display for QualifiedName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for QualifiedName<'_> {
    /// Writes `{namespace}p:name`, or the name alone.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.namespace_uri() {
            Some(namespace) => write!(f, "{{{namespace}}}{self}"),
            None => write!(f, "{self}"),
        }
    }
}

/// An element's name and attributes.
#[derive(Clone, Copy)]
pub struct ElementStart<'r> {
    view: View<'r>,
    item: Item,
}

impl<'r> ElementStart<'r> {
    /// The element's name.
    #[inline]
    pub fn name(&self) -> QualifiedName<'r> {
        QualifiedName { names: self.view.names(), id: self.item.name }
    }

    /// The attributes of the tag in their order, namespace declarations too, then the DTD's defaults.
    #[inline]
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = TagAttribute<'r>> + Clone + use<'r> {
        let view = self.view;
        view.records(&self.item).iter().map(move |record| TagAttribute {
            name: QualifiedName { names: view.names(), id: record.name },
            value: view.text(record.value()),
            specified: !record.flags.contains(Flags::DEFAULTED),
        })
    }

    /// The value of the attribute that is written with this name.
    #[inline]
    pub fn attribute(&self, name: &str) -> Option<&'r str> {
        self.attributes().find(|found| found.name.as_str() == name).map(|found| found.value)
    }

    /// The value of the attribute with this namespace and this local name.
    #[inline]
    pub fn attribute_ns(&self, namespace: Option<&str>, local_name: &str) -> Option<&'r str> {
        self.attributes()
            .find(|found| found.name.is(namespace, local_name))
            .map(|found| found.value)
    }

    /// The namespace that a prefix, or `None` for the default, stands for in this element.
    pub fn lookup_namespace_uri(&self, prefix: Option<&str>) -> Option<&'r str> {
        self.view.namespace(prefix)
    }

    /// Where the tag starts.
    pub fn location(&self) -> DOMLocator {
        self.view.locate(&self.item)
    }
}

impl fmt::Debug for ElementStart<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let attributes: Vec<_> = self.attributes().collect();
        f.debug_struct("ElementStart")
            .field("name", &self.name())
            .field("attributes", &attributes)
            .finish()
    }
}

/// One attribute of an [`ElementStart`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TagAttribute<'r> {
    /// Its name.
    pub name: QualifiedName<'r>,
    /// Its value, unescaped and normalized.
    pub value: &'r str,
    /// Whether the tag gives it, rather than the DTD.
    pub specified: bool,
}

/// What a document type declaration says.
#[derive(Clone, Copy)]
pub struct DoctypeDeclaration<'r>(&'r Dtd);

impl<'r> DoctypeDeclaration<'r> {
    /// The name that it gives for the root element.
    pub fn name(self) -> &'r str {
        &self.0.name
    }

    /// The public identifier of the external subset.
    pub fn public_id(self) -> Option<&'r str> {
        self.0.external_id.public_id.as_deref()
    }

    /// The system identifier of the external subset.
    pub fn system_id(self) -> Option<&'r str> {
        self.0.external_id.system_id.as_deref()
    }

    /// The internal subset, without its brackets.
    pub fn internal_subset(self) -> Option<&'r str> {
        self.0.internal_subset.as_deref()
    }
}

impl fmt::Debug for DoctypeDeclaration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DoctypeDeclaration")
            .field("name", &self.name())
            .field("public_id", &self.public_id())
            .field("system_id", &self.system_id())
            .field("internal_subset", &self.internal_subset())
            .finish()
    }
}
