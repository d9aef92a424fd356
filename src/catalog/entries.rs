//! The entries of one catalog file (section 6.5).

use super::identifiers::{normal_public_id, normal_uri};
use crate::dom::{Document, Element};
use crate::error::{DOMError, ErrorKind};
use crate::resource::resolve_uri;

const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// What an entry is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Identifier {
    Public,
    System,
    Uri,
}

/// How an entry matches, and what its target is. An earlier rule beats a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rule {
    Exact,
    Rewrite,
    Suffix,
    Delegate,
}

/// Each element, what it does, and the attributes that hold its pattern and its target.
const ENTRY_TYPES: [(&str, Identifier, Rule, &str, &str); 10] = {
    use Identifier::{Public, System, Uri};
    use Rule::{Delegate, Exact, Rewrite, Suffix};
    [
        ("public", Public, Exact, "publicId", "uri"),
        ("delegatePublic", Public, Delegate, "publicIdStartString", "catalog"),
        ("system", System, Exact, "systemId", "uri"),
        ("rewriteSystem", System, Rewrite, "systemIdStartString", "rewritePrefix"),
        ("systemSuffix", System, Suffix, "systemIdSuffix", "uri"),
        ("delegateSystem", System, Delegate, "systemIdStartString", "catalog"),
        ("uri", Uri, Exact, "name", "uri"),
        ("rewriteURI", Uri, Rewrite, "uriStartString", "rewritePrefix"),
        ("uriSuffix", Uri, Suffix, "uriSuffix", "uri"),
        ("delegateURI", Uri, Delegate, "uriStartString", "catalog"),
    ]
};

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) identifier: Identifier,
    pub(super) rule: Rule,
    /// In its normal form.
    pub(super) pattern: String,
    /// An absolute URI.
    pub(super) target: String,
    pub(super) prefers_public: bool,
}

impl Entry {
    /// `None` for an element that is no entry, or that lacks an attribute.
    fn read(element: Element<'_>, prefers_public: bool) -> Option<Self> {
        let name = name_in_catalog(element)?;
        let (_, identifier, rule, pattern, target) =
            ENTRY_TYPES.into_iter().find(|row| row.0 == name)?;
        let pattern = match identifier {
            Identifier::Public => normal_public_id(element.attribute(pattern)?),
            Identifier::System | Identifier::Uri => normal_uri(element.attribute(pattern)?),
        };
        let target = absolute(element, target)?;
        Some(Self { identifier, rule, pattern, target, prefers_public })
    }

    pub(super) fn matches(&self, id: &str) -> bool {
        match self.rule {
            Rule::Exact => id == self.pattern,
            Rule::Rewrite | Rule::Delegate => id.starts_with(&self.pattern),
            Rule::Suffix => id.ends_with(&self.pattern),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Entries {
    pub(super) listed: Vec<Entry>,
    pub(super) next_catalogs: Vec<String>,
}

impl Entries {
    pub(super) fn of(document: &Document) -> Result<Self, DOMError> {
        let root = document.document_element();
        let Some(root) = root.filter(|&root| name_in_catalog(root) == Some("catalog")) else {
            let message = format!("the root of an XML catalog is `catalog`, in {NAMESPACE}");
            let place = root.and_then(|root| root.source_location()).unwrap_or_default();
            return Err(DOMError::fatal(ErrorKind::Unsupported, "not-a-catalog", message).at(place));
        };
        let mut entries = Self::default();
        let mut pending = vec![(root, true)];
        while let Some((element, prefers_public)) = pending.pop() {
            match name_in_catalog(element) {
                Some("catalog" | "group") => {
                    let prefers_public = match element.attribute("prefer") {
                        Some("public") => true,
                        Some("system") => false,
                        _ => prefers_public,
                    };
                    let first = pending.len();
                    pending.extend(element.child_elements().map(|child| (child, prefers_public)));
                    pending[first..].reverse();
                }
                Some("nextCatalog") => entries.next_catalogs.extend(absolute(element, "catalog")),
                _ => entries.listed.extend(Entry::read(element, prefers_public)),
            }
        }
        Ok(entries)
    }
}

/// Elements of other namespaces are ignored, with all that they hold.
fn name_in_catalog(element: Element<'_>) -> Option<&str> {
    if element.namespace_uri() == Some(NAMESPACE) { element.local_name() } else { None }
}

fn absolute(element: Element<'_>, attribute: &str) -> Option<String> {
    resolve_uri(element.attribute(attribute)?, element.base_uri().as_deref())
}
