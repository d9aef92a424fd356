//! The short ways to save and to show.

use std::fmt;
use std::path::Path;

use super::emitter::{Output, Settings, Speller};
use super::ls_serializer::LSSerializer;
use super::run::SaveTo;
use crate::config::{DOMConfiguration, ParameterKey, parameter};
use crate::dom::{
    Attr, CDATASection, CharacterData, Comment, DOMImplementation, Document, DocumentFragment,
    DocumentType, Element, Entity, EntityReference, Node, NodeType, Notation,
    ProcessingInstruction, Text,
};
use crate::error::LSException;
use crate::load::Record;
use crate::resource::LSOutput;
use crate::text::XmlVersion;

impl Document {
    /// Saves the document to a file, in the encoding that it was read in. The file is replaced
    /// atomically, so a failure leaves it as it was.
    ///
    /// # Errors
    /// If the content cannot be written as XML in that encoding, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), LSException> {
        self.save_with(parameter::FINAL_NEWLINE, LSOutput::from_path(path))
    }

    /// The bytes that [`save`](Self::save) would write.
    ///
    /// # Errors
    /// If the content cannot be written as XML in the encoding that it was read in.
    pub fn to_bytes(&self) -> Result<Vec<u8>, LSException> {
        let mut bytes = Vec::new();
        self.save_with(parameter::FINAL_NEWLINE, LSOutput::from_writer(&mut bytes))?;
        Ok(bytes)
    }

    /// Like [`save`](Self::save), but whatever was not edited keeps the bytes that it was loaded from.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("app.xml");
    /// std::fs::write(&path, "<app  version='1' >&#169;</app>\r\n")?;
    /// let mut doc = domls::Document::load(&path)?;
    /// let app = doc.document_element().unwrap().id();
    /// doc.set_attribute(app, "version", "2")?;
    /// doc.save_preserving(&path)?;
    /// assert_eq!(std::fs::read_to_string(&path)?, "<app  version='2' >&#169;</app>\r\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As `save`.
    pub fn save_preserving(&self, path: impl AsRef<Path>) -> Result<(), LSException> {
        self.save_with(parameter::PRESERVE_SOURCE, LSOutput::from_path(path))
    }

    fn save_with(
        &self,
        switch: ParameterKey<bool>,
        output: LSOutput<'_>,
    ) -> Result<(), LSException> {
        let mut serializer = LSSerializer::lossless();
        serializer.config.switch(switch, true);
        serializer.write(self, output).map(drop)
    }
}

impl fmt::Display for Node<'_> {
    /// Writes the node as XML, indented with `{:#}`. There is a declaration only for a document
    /// in XML 1.1. Formatting cannot fail, so what cannot be written as XML is shown as
    /// `[not writable as XML: why]`; to get an error, use [`LSSerializer`].
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut serializer = LSSerializer::lossless();
        let is_1_1_document = self.node_type() == NodeType::Document
            && self.document.xml_version() == XmlVersion::V1_1;
        serializer.config.switch(parameter::XML_DECLARATION, is_1_1_document);
        serializer.config.switch(parameter::FORMAT_PRETTY_PRINT, f.alternate());
        serializer.set_new_line("\n");
        match serializer.save(*self, SaveTo::Display) {
            Ok(saved) => f.write_str(&saved.text),
            Err(error) => write!(f, "[not writable as XML: {error}]"),
        }
    }
}

macro_rules! display_as_node {
    ($($view:ty),*) => {$(
        impl fmt::Display for $view {
            /// As for [`Node`].
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.as_node(), f)
            }
        }
    )*};
}

display_as_node!(
    Document,
    Attr<'_>,
    CDATASection<'_>,
    CharacterData<'_>,
    Comment<'_>,
    DocumentFragment<'_>,
    DocumentType<'_>,
    Element<'_>,
    Entity<'_>,
    EntityReference<'_>,
    Notation<'_>,
    ProcessingInstruction<'_>,
    Text<'_>
);

impl DOMImplementation {
    /// [`LSSerializer::new`].
    #[doc(alias = "createLSSerializer")]
    pub fn create_ls_serializer<'h>(self) -> LSSerializer<'h> {
        LSSerializer::new()
    }

    /// [`LSOutput::new`].
    #[doc(alias = "createLSOutput")]
    pub fn create_ls_output<'a>(self) -> LSOutput<'a> {
        LSOutput::new()
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut show = |spell: &dyn Fn(&mut Speller<'_>)| {
            // What only XML 1.1 allows is then written as a reference.
            let settings =
                Settings::for_checks(&DOMConfiguration::lossless_serializer(), XmlVersion::V1_0);
            let mut speller =
                Speller::new(Output::in_memory(), Settings { well_formed: false, ..settings });
            spell(&mut speller);
            f.write_str(&speller.out().finish(true).map_err(|_| fmt::Error)?)
        };
        match self {
            Self::Element(_) => self.element().map_or(Ok(()), |element| write!(f, "{element}")),
            Self::Document(document) => write!(f, "{document}"),
            Self::Attribute { name, value, .. } => show(&|speller| {
                speller.raw(name);
                speller.quoted_value(value, &[]);
            }),
            Self::Text(text) => show(&|speller| speller.text(text)),
            Self::Comment(text) => show(&|speller| speller.comment(text)),
            Self::ProcessingInstruction { target, data } => {
                show(&|speller| speller.processing_instruction(target, data))
            }
        }
    }
}
