//! Reads markup that is about to be written, as a parser of the output will.

use std::sync::Arc;

use super::attribute_value::{Normalized, ValueSite};
use super::tokenizer::Tokenizer;
use crate::config::{DOMConfiguration, parameter};
use crate::encoding::Encoding;
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Discard, Dtd};
use crate::resource::Resource;
use crate::text::XmlVersion;

/// What the output's XML declaration and parameters say.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rereader {
    pub(crate) version: XmlVersion,
    pub(crate) is_standalone: bool,
    pub(crate) namespaces: bool,
}

impl Rereader {
    /// The declarations of a doctype, which `is_external` if it has a system identifier.
    pub(crate) fn doctype(self, subset: &str, is_external: bool) -> Result<Dtd, DOMError> {
        let (version, standalone) = (self.version, if self.is_standalone { "yes" } else { "no" });
        let external = if is_external { "SYSTEM '' " } else { "" };
        let mut tokenizer = self.tokenizer(format!(
            "<?xml version='{version}' standalone='{standalone}'?>\n<!DOCTYPE _ {external}[{subset}]>\n<_/>"
        ));
        tokenizer.run(&mut Discard, usize::MAX)?;
        Ok(tokenizer.cx.source.dtd.take().map(Arc::unwrap_or_clone).unwrap_or_default())
    }

    /// Checks content under a DTD and the `(prefix, namespace)` bindings of its place.
    pub(crate) fn content<'b>(
        self,
        content: &str,
        dtd: Option<Arc<Dtd>>,
        bindings: impl Iterator<Item = (&'b str, &'b str)>,
    ) -> Outcome {
        // After a comment, `<?xml` is not taken for a text declaration.
        let mut tokenizer = self.tokenizer(format!("<!---->{content}"));
        tokenizer.expect_fragment(self.version, dtd, bindings);
        tokenizer.cx.source.standalone = self.is_standalone;
        tokenizer.run(&mut Discard, usize::MAX).map(drop)
    }

    /// What an attribute's value means, given with its closing quote. `None` if it needs a DTD.
    pub(crate) fn attribute_value(self, spelling: &str) -> Option<String> {
        let mut input = self.tokenizer(spelling.to_owned()).cx.source;
        input.version = self.version;
        let (mut cursor, mut text) = (input.cursor(spelling, 0), String::new());
        let mut value = Normalized { text: &mut text, unread: Vec::new() };
        let quote = spelling.bytes().last()?;
        input
            .normalize_attribute_value(&mut cursor, quote, ValueSite::StartTag(None), &mut value)
            .ok()?;
        value.unread.is_empty().then_some(text)
    }

    fn tokenizer(self, text: String) -> Tokenizer<'static> {
        let mut config = DOMConfiguration::lossless_parser();
        config.switch(parameter::NAMESPACES, self.namespaces);
        let source = Resource::new(text, None, Encoding::UTF_8, 0);
        let mut tokenizer = Tokenizer::new(&config, Arc::new(source), None);
        tokenizer.end_input(None);
        tokenizer
    }

    /// Quotes the place of `cause`, whose line and column are not those of anything the caller knows.
    pub(crate) fn refusal(error_type: &'static str, what: &str, cause: &DOMError) -> DOMError {
        let line = cause.location().excerpt().map_or("", |(line, _)| line);
        let line = line.trim_start_matches("<!---->");
        let message = format!("{what} is not well-formed: {}, in `{line}`", cause.message());
        DOMError::fatal(ErrorKind::NotWellFormed, error_type, message)
    }
}
