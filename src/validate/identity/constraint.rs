use std::fmt;
use std::sync::Arc;

use crate::error::PathError;
use crate::query::{IntoXmlPath, XmlPath};

/// Where the values of an [`IdentityConstraint`] are found: in each *scope* element, the
/// *selector* picks elements, and from each of those every *field* picks one value.
///
/// ```
/// // Within each order, an item is told by its `sku` and its size.
/// let items = domls::KeyFields::new("item", ["@sku", "size"])?.within("//order")?;
/// # Ok::<(), domls::PathError>(())
/// ```
#[derive(Clone, Debug)]
pub struct KeyFields {
    pub(super) scope: XmlPath,
    pub(super) selector: XmlPath,
    pub(super) fields: Vec<XmlPath>,
}

impl KeyFields {
    /// A selector and its fields, with the root element as the scope.
    ///
    /// The selector starts from the scope; one that starts with `/` picks those of its matches that
    /// lie in the scope. A field starts from the selected element, and picks an attribute, text, or
    /// an element that has no child elements.
    ///
    /// # Errors
    /// If a path does not compile, the selector picks what is not an element, a field starts with
    /// `/`, or there is no field.
    pub fn new(
        selector: impl IntoXmlPath,
        fields: impl IntoIterator<Item = impl IntoXmlPath>,
    ) -> Result<Self, PathError> {
        let selector = of_elements(selector, "a selector")?;
        let fields = fields.into_iter().map(|field| {
            let field = for_matcher(field, "a field")?;
            let Some(offset) = field.absolute_at() else { return Ok(field) };
            let message = "a field starts from the selected element; write `.//` for any depth";
            Err(PathError::new(field.as_str(), offset, message))
        });
        let fields = fields.collect::<Result<Vec<_>, _>>()?;
        if fields.is_empty() {
            return Err(PathError::new(
                selector.as_str(),
                0,
                "a selector needs at least one field",
            ));
        }
        Ok(Self { scope: XmlPath::new("/*")?, selector, fields })
    }

    /// Makes each element that `scope` picks from the document a scope of its own.
    ///
    /// # Errors
    /// If the path does not compile, or picks what is not an element.
    pub fn within(self, scope: impl IntoXmlPath) -> Result<Self, PathError> {
        Ok(Self { scope: of_elements(scope, "a scope")?, ..self })
    }
}

fn for_matcher(path: impl IntoXmlPath, role: &str) -> Result<XmlPath, PathError> {
    let path = path.into_xml_path()?;
    let Some(offset) = path.beyond_matcher_at() else { return Ok(path) };
    let message = format!("{role} may only step downwards, and test attributes and positions");
    Err(PathError::new(path.as_str(), offset, message))
}

fn of_elements(path: impl IntoXmlPath, role: &str) -> Result<XmlPath, PathError> {
    let path = for_matcher(path, role)?;
    let Some(offset) = path.non_element_at() else { return Ok(path) };
    let message = format!("{role} picks elements; attributes and text are for fields");
    Err(PathError::new(path.as_str(), offset, message))
}

impl fmt::Display for KeyFields {
    /// Writes the selector and the fields, such as `item (@sku, size)`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields: Vec<_> = self.fields.iter().map(XmlPath::as_str).collect();
        write!(f, "{} ({})", self.selector, fields.join(", "))
    }
}

type Comparison = dyn Fn(usize, &str) -> String + Send + Sync;

/// A rule that values are unique, with the references to them: XML Schema's `unique`, `key` and
/// `keyref`.
///
/// [`check`](Self::check) applies it to a tree, and [`XmlReader::check`](crate::XmlReader::check)
/// to a stream.
///
/// ```
/// use domls::{Document, IdentityConstraint, KeyFields};
///
/// let books = IdentityConstraint::key(KeyFields::new("book", ["@id"])?)
///     .with_keyref(KeyFields::new("loan", ["@book"])?)?;
/// let doc = Document::parse(r#"<library><loan book="b2"/><book id="b1"/></library>"#)?;
/// let errors = books.check(&doc);
/// assert_eq!((errors.len(), errors[0].error_type()), (1, "unresolved-keyref"));
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone)]
pub struct IdentityConstraint {
    pub(super) key: KeyFields,
    pub(super) needs_all_fields: bool,
    pub(super) keyrefs: Vec<KeyFields>,
    pub(super) comparison: Option<Arc<Comparison>>,
}

impl IdentityConstraint {
    /// No two selected elements of a scope have the same values. One that lacks a field is exempt.
    pub fn unique(fields: KeyFields) -> Self {
        Self { key: fields, needs_all_fields: false, keyrefs: Vec::new(), comparison: None }
    }

    /// Like [`unique`](Self::unique), and every selected element has every field.
    pub fn key(fields: KeyFields) -> Self {
        Self { needs_all_fields: true, ..Self::unique(fields) }
    }

    /// Adds references: each selected element that has every field has the values of a key, which
    /// may stand before or after it. The key's scope must be the reference's, or lie inside that.
    ///
    /// # Errors
    /// If the reference and the key differ in their number of fields.
    pub fn with_keyref(mut self, keyref: KeyFields) -> Result<Self, PathError> {
        if keyref.fields.len() != self.key.fields.len() {
            let message = format!(
                "the reference `{keyref}` needs as many fields as its key `{}` has",
                self.key
            );
            return Err(PathError::new(keyref.selector.as_str(), 0, message));
        }
        self.keyrefs.push(keyref);
        Ok(self)
    }

    /// Compares what `canonical` makes of each value, given the field's index, in place of the value.
    ///
    /// ```
    /// use domls::{Document, IdentityConstraint, KeyFields};
    ///
    /// let as_number = |_, text: &str| text.trim().parse::<i64>().map_or(text.into(), |n| n.to_string());
    /// let seats = IdentityConstraint::unique(KeyFields::new("seat", ["."])?).comparing_by(as_number);
    /// let doc = Document::parse("<row><seat>7</seat><seat> 007 </seat></row>")?;
    /// assert_eq!(seats.check(&doc).len(), 1);
    /// # Ok::<(), domls::Error>(())
    /// ```
    #[must_use]
    pub fn comparing_by(
        self,
        canonical: impl Fn(usize, &str) -> String + Send + Sync + 'static,
    ) -> Self {
        Self { comparison: Some(Arc::new(canonical)), ..self }
    }
}

impl fmt::Debug for IdentityConstraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IdentityConstraint")
            .field(if self.needs_all_fields { "key" } else { "unique" }, &self.key)
            .field("keyrefs", &self.keyrefs)
            .finish_non_exhaustive()
    }
}
