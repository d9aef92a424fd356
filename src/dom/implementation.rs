use super::copy::Copier;
use super::document::{Document, Node};
use super::store::Slot;
use super::views::DocumentType;
use crate::error::{DOMException, ExceptionCode};

/// Each feature, with the versions of it that are implemented.
const FEATURES: [(&str, &[&str]); 5] = [
    ("Core", &["2.0", "3.0"]),
    ("XML", &["1.0", "2.0", "3.0"]),
    ("XMLVersion", &["1.0", "1.1"]),
    ("LS", &["3.0"]),
    ("LS-Async", &["3.0"]),
];

/// The W3C's entry point: what is implemented, and the factories that need no document.
///
/// ```
/// use domls::DOMImplementation;
///
/// let dom = DOMImplementation::new();
/// assert!(dom.has_feature("Core", Some("3.0")));
///
/// let doctype = dom.create_document_type("memo", None, Some("memo.dtd"))?;
/// let doc = dom.create_document(None, Some("memo"), Some(doctype.as_document_type()))?;
/// assert_eq!(doc.doctype().unwrap().system_id(), Some("memo.dtd"));
/// # Ok::<(), domls::DOMException>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DOMImplementation;

impl DOMImplementation {
    /// The one implementation.
    pub const fn new() -> Self {
        Self
    }

    /// The implementation, if it has every feature of a list such as `"XML 3.0 LS"`, in which a
    /// version may follow each name.
    #[doc(alias = "getDOMImplementation", alias = "getDOMImplementationList")]
    #[doc(alias = "DOMImplementationRegistry", alias = "DOMImplementationSource")]
    pub fn with_features(features: &str) -> Option<Self> {
        let mut words = features.split_whitespace().peekable();
        while let Some(feature) = words.next() {
            Self.get_feature(
                feature,
                words.next_if(|word| word.starts_with(|c: char| c.is_ascii_digit())),
            )?;
        }
        Some(Self)
    }

    /// Whether it implements `feature` in `version`, or in any version if that is absent or empty.
    /// The name may be in any letter case, and start with `+`.
    ///
    /// The features are `Core` 2.0 and 3.0, `XML` 1.0 to 3.0, `XMLVersion` 1.0 and 1.1, and `LS` and
    /// `LS-Async` 3.0.
    #[doc(alias = "hasFeature")]
    pub fn has_feature(self, feature: &str, version: Option<&str>) -> bool {
        let feature = feature.strip_prefix('+').unwrap_or(feature);
        FEATURES.iter().any(|(name, versions)| {
            name.eq_ignore_ascii_case(feature)
                && version.is_none_or(|version| version.is_empty() || versions.contains(&version))
        })
    }

    /// What offers the calls of a feature: the implementation itself, if it has the feature.
    #[doc(alias = "getFeature")]
    pub fn get_feature(self, feature: &str, version: Option<&str>) -> Option<Self> {
        self.has_feature(feature, version).then_some(self)
    }

    /// A doctype for [`create_document`](Self::create_document). For a document that exists, use
    /// [`Document::create_document_type`].
    ///
    /// # Errors
    ///
    /// Those of `Document::create_document_type`.
    #[doc(alias = "createDocumentType")]
    pub fn create_document_type(
        self,
        qualified_name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Result<UnownedDocumentType, DOMException> {
        let mut holder = Document::new();
        holder.is_placeholder = true;
        let id = holder.create_document_type(qualified_name, public_id, system_id)?;
        Ok(UnownedDocumentType { slot: holder.store.resolve(id)?, holder })
    }

    /// A document with a copy of `doctype`, and a root element if `qualified_name` is given.
    ///
    /// # Errors
    ///
    /// `WRONG_DOCUMENT_ERR` if the doctype is a document's, `NAMESPACE_ERR` for a namespace without
    /// a name, and those of [`Document::create_element_ns`].
    #[doc(alias = "createDocument")]
    pub fn create_document(
        self,
        namespace: Option<&str>,
        qualified_name: Option<&str>,
        doctype: Option<DocumentType<'_>>,
    ) -> Result<Document, DOMException> {
        let mut document = Document::new();
        if let Some(doctype) = doctype {
            if doctype.owner_document().is_some() {
                let message = "the doctype belongs to a document already";
                return Err(DOMException::new(ExceptionCode::WrongDocument, message));
            }
            let copy =
                Copier::new(&mut document, Some(doctype.document)).copy(doctype.slot, true)?;
            document.attach(Slot::DOCUMENT, copy, None);
        }
        if let Some(qualified_name) = qualified_name {
            let root = document.create_element_ns(namespace, qualified_name)?;
            document.append_child(document.id(), root)?;
        } else if namespace.is_some_and(|namespace| !namespace.is_empty()) {
            let message = "a namespace was given, but no name for the root element";
            return Err(DOMException::new(ExceptionCode::Namespace, message));
        }
        Ok(document)
    }
}

/// A doctype that belongs to no document, from [`DOMImplementation::create_document_type`].
#[derive(Clone, Debug)]
pub struct UnownedDocumentType {
    holder: Document,
    slot: Slot,
}

impl UnownedDocumentType {
    /// The view to read it through.
    pub fn as_document_type(&self) -> DocumentType<'_> {
        DocumentType::of(Node::new(&self.holder, self.slot))
    }
}

impl Document {
    /// The implementation that made it.
    pub fn implementation(&self) -> DOMImplementation {
        DOMImplementation
    }
}

impl Node<'_> {
    /// What [`DOMImplementation::has_feature`] says.
    #[doc(alias = "isSupported")]
    pub fn is_supported(self, feature: &str, version: Option<&str>) -> bool {
        DOMImplementation.has_feature(feature, version)
    }

    /// What offers the calls of a feature: the node itself, if the feature is supported.
    #[doc(alias = "getFeature")]
    pub fn get_feature(self, feature: &str, version: Option<&str>) -> Option<Self> {
        self.is_supported(feature, version).then_some(self)
    }
}
