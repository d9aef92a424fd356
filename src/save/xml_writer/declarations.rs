//! The writer's calls for the doctype.

use super::calls::XmlWriter;
use super::session::Session;
use super::subset::AttributeDefault;
use crate::error::LSException;

impl XmlWriter<'_> {
    /// Starts the doctype. Declarations, comments and processing instructions may follow, and then
    /// [`end_doctype`](Self::end_doctype), which checks the declarations' syntax.
    ///
    /// ```
    /// use domls::{AttributeDefault, Document, LSOutput, XmlWriter};
    ///
    /// let mut xml = String::new();
    /// let mut writer = XmlWriter::new(LSOutput::from_fmt(&mut xml));
    /// writer.start_doctype("memo", None, None)?;
    /// writer.element_declaration("memo", "(#PCDATA)")?;
    /// writer.attribute_declaration("memo", "to", "CDATA", AttributeDefault::Value("all"))?;
    /// writer.internal_entity_declaration("firm", "Salt Ltd")?;
    /// writer.end_doctype()?;
    /// writer.start_element("memo")?;
    /// writer.entity_reference("firm")?;
    /// writer.end_element()?;
    /// writer.finish()?;
    /// assert_eq!(Document::parse(&xml)?.document_element().unwrap().attribute("to"), Some("all"));
    /// # Ok::<(), domls::LSException>(())
    /// ```
    ///
    /// # Errors
    /// If there is a doctype or a root already, or `name` is not an XML name.
    #[doc(alias = "startDTD")]
    pub fn start_doctype(
        &mut self,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Result<(), LSException> {
        self.send(|session| session.start_doctype(name, public_id, system_id))
    }

    /// Declares an element type. `model` is `EMPTY`, `ANY`, or a group such as `(head, row*)`.
    ///
    /// # Errors
    /// If no doctype is open, or the name or the model is malformed.
    #[doc(alias = "elementDecl")]
    pub fn element_declaration(&mut self, name: &str, model: &str) -> Result<(), LSException> {
        self.send(|session| session.declare(|subset| subset.element(name, model)))
    }

    /// Declares an attribute. `value_type` is a keyword such as `CDATA`, or a list such as `(a|b)`.
    ///
    /// # Errors
    /// If no doctype is open, or a name, the type or the default is malformed.
    #[doc(alias = "attributeDecl")]
    pub fn attribute_declaration(
        &mut self,
        element: &str,
        name: &str,
        value_type: &str,
        default: AttributeDefault<'_>,
    ) -> Result<(), LSException> {
        self.send(|session| session.declare(|it| it.attribute(element, name, value_type, default)))
    }

    /// Declares an entity, or if `name` starts with `%` a parameter entity. The replacement text is
    /// read as markup where the entity is referred to.
    ///
    /// # Errors
    /// If no doctype is open, the name is malformed, or XML does not allow a character.
    #[doc(alias = "internalEntityDecl")]
    pub fn internal_entity_declaration(
        &mut self,
        name: &str,
        replacement: &str,
    ) -> Result<(), LSException> {
        self.send(|session| session.declare(|subset| subset.internal_entity(name, replacement)))
    }

    /// Declares an external entity, or if `name` starts with `%` an external parameter entity.
    ///
    /// # Errors
    /// If no doctype is open, or the name or an identifier is malformed.
    #[doc(alias = "externalEntityDecl")]
    pub fn external_entity_declaration(
        &mut self,
        name: &str,
        public_id: Option<&str>,
        system_id: &str,
    ) -> Result<(), LSException> {
        self.send(|session| {
            session.declare(|it| it.external_entity(name, public_id, system_id, None))
        })
    }

    /// Declares an entity that is not XML, but in `notation`.
    ///
    /// # Errors
    /// If no doctype is open, or a name or an identifier is malformed.
    #[doc(alias = "unparsedEntityDecl")]
    pub fn unparsed_entity_declaration(
        &mut self,
        name: &str,
        public_id: Option<&str>,
        system_id: &str,
        notation: &str,
    ) -> Result<(), LSException> {
        self.send(|session| {
            session.declare(|it| it.external_entity(name, public_id, system_id, Some(notation)))
        })
    }

    /// Declares a notation, which needs at least one of the identifiers.
    ///
    /// # Errors
    /// If no doctype is open, or the name or an identifier is malformed.
    #[doc(alias = "notationDecl")]
    pub fn notation_declaration(
        &mut self,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Result<(), LSException> {
        self.send(|session| session.declare(|subset| subset.notation(name, public_id, system_id)))
    }

    /// Adds declarations that are spelled already, or parameter entity references, to the doctype.
    ///
    /// # Errors
    /// If no doctype is open.
    #[doc(alias = "internalSubset")]
    pub fn internal_subset(&mut self, declarations: &str) -> Result<(), LSException> {
        self.send(|session| session.declare(|subset| subset.markup(declarations)))
    }

    /// Ends the doctype, and writes it.
    ///
    /// # Errors
    /// If none is open, it is not well-formed, or the encoding cannot express it.
    #[doc(alias = "endDTD")]
    pub fn end_doctype(&mut self) -> Result<(), LSException> {
        self.send(Session::end_doctype)
    }
}
