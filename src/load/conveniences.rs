//! The short ways to load.

use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use super::ls_parser::{LSParser, ParserMode};
use crate::dom::{DOMImplementation, Document};
use crate::error::{DOMException, LSException};
use crate::resource::LSInput;

impl Document {
    /// Loads a file, keeping entity references and CDATA sections. Nothing else is opened.
    ///
    /// # Errors
    /// If the file cannot be read, is not well-formed or passes a limit.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, LSException> {
        LSParser::lossless().parse(LSInput::from_path(path))
    }

    /// Like [`load`](Self::load), from text. A declared encoding is ignored.
    ///
    /// # Errors
    /// If the text is not well-formed or passes a limit.
    pub fn parse(text: &str) -> Result<Self, LSException> {
        LSParser::lossless().parse(text)
    }

    /// Like [`load`](Self::load), from bytes in the encoding that they declare or show.
    ///
    /// # Errors
    /// If the bytes do not fit their encoding, are not well-formed or pass a limit.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LSException> {
        LSParser::lossless().parse(bytes)
    }

    /// Like [`from_bytes`](Self::from_bytes), from all that `reader` gives. It needs no buffer.
    ///
    /// # Errors
    /// As `from_bytes`, and if reading fails.
    pub fn from_reader(reader: impl Read) -> Result<Self, LSException> {
        LSParser::lossless().parse(LSInput::from_reader(reader))
    }
}

impl FromStr for Document {
    type Err = LSException;

    fn from_str(text: &str) -> Result<Self, LSException> {
        Self::parse(text)
    }
}

impl DOMImplementation {
    /// [`LSParser::new`], with its mode and `schema-type` set.
    ///
    /// # Errors
    /// `NOT_SUPPORTED_ERR` for any type of schema but DTDs.
    #[doc(alias = "createLSParser")]
    pub fn create_ls_parser<'h>(
        self,
        mode: ParserMode,
        schema_type: Option<&str>,
    ) -> Result<LSParser<'h>, DOMException> {
        let mut parser = LSParser::new();
        parser.mode = mode;
        if let Some(schema_type) = schema_type {
            parser.dom_config_mut().set_parameter("schema-type", schema_type)?;
        }
        Ok(parser)
    }

    /// [`LSInput::new`].
    #[doc(alias = "createLSInput")]
    pub fn create_ls_input<'a>(self) -> LSInput<'a> {
        LSInput::new()
    }
}
