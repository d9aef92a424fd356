use crate::config::{
    DOMConfiguration, EmptyElement, InvalidCharacters, OutputMethod, Quote, Standalone, parameter,
};
use crate::encoding::{Encoding, Readers};
use crate::error::{DOMError, ErrorKind};
use crate::event::Dtd;
use crate::html;
use crate::resource::LSOutput;
use crate::text::XmlVersion;

pub(crate) const DEFAULT_NEW_LINE: &str = if cfg!(windows) { "\r\n" } else { "\n" };

/// What an output is meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutputKind {
    /// One root element, with comments, processing instructions and a doctype on lines around it.
    Document,
    /// The same, but shown rather than saved: it may lack its root.
    Excerpt,
    /// An external parsed entity: any content, after a text declaration.
    Entity,
    /// Any content.
    Content,
}

/// How an element without content is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EmptyTag {
    /// `<a/>`
    Compact,
    /// `<a />`
    Spaced,
    /// `<a></a>`
    Expanded,
    /// HTML's `<br>`
    Void,
}

/// How to spell one output, read from the parameters once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) kind: OutputKind,
    pub(crate) method: OutputMethod,
    pub(crate) version: XmlVersion,
    pub(crate) encoding: Encoding,
    pub(crate) new_line: &'static str,
    pub(crate) is_canonical: bool,
    pub(crate) well_formed: bool,
    pub(crate) namespaces: bool,
    pub(crate) splits_cdata_sections: bool,
    /// Nothing is being saved, so that every fault can be passed over.
    pub(crate) only_checks: bool,
    /// The doctype that was written is one from before HTML5.
    pub(crate) has_public_doctype: bool,
    pub(crate) omits_doctype: bool,
    /// The doctype names the external subset that `doctype-system` gives.
    pub(crate) overrides_doctype: bool,
    pub(crate) invalid_characters: InvalidCharacters,
    pub(crate) quote: char,
    pub(crate) empty_tag: EmptyTag,
}

impl Settings {
    /// For spelling that only finds faults or is only shown, in UTF-8.
    pub(crate) fn for_checks(config: &DOMConfiguration<'_>, version: XmlVersion) -> Self {
        Self {
            kind: OutputKind::Content,
            method: OutputMethod::Xml,
            version,
            encoding: Encoding::UTF_8,
            new_line: "\n",
            is_canonical: false,
            well_formed: config.get(parameter::WELL_FORMED),
            namespaces: config.get(parameter::NAMESPACES),
            splits_cdata_sections: config.get(parameter::SPLIT_CDATA_SECTIONS),
            only_checks: true,
            has_public_doctype: false,
            omits_doctype: false,
            overrides_doctype: false,
            invalid_characters: config.get(parameter::INVALID_CHARACTERS),
            quote: '"',
            empty_tag: EmptyTag::Expanded,
        }
    }

    pub(crate) fn new(
        config: &DOMConfiguration<'_>,
        kind: OutputKind,
        version: XmlVersion,
        encoding: Encoding,
        new_line: &str,
    ) -> Result<Self, DOMError> {
        let (method, is_canonical) =
            (config.get(parameter::METHOD), config.get(parameter::CANONICAL_FORM));
        // HTML has no version, and reads line ends as XML 1.0 does.
        let version = if method == OutputMethod::Html { XmlVersion::V1_0 } else { version };
        let mut settings =
            Self { kind, method, encoding, is_canonical, ..Self::for_checks(config, version) };
        settings.only_checks = false;
        // The Recommendation has an entity written without fixup.
        settings.namespaces &= kind != OutputKind::Entity;
        settings.omits_doctype = is_canonical || config.get(parameter::OMIT_DOCTYPE);
        settings.overrides_doctype =
            !settings.omits_doctype && !config.get(parameter::DOCTYPE_SYSTEM).is_empty();
        let refuse = |error_type, message: &str| {
            Err(DOMError::fatal(ErrorKind::Unsupported, error_type, message))
        };
        if settings.is_html_like()
            && (settings.is_canonical || config.get(parameter::PRESERVE_SOURCE))
        {
            return refuse(
                "conflicting-parameters",
                "`canonical-form` and `preserve-source` need the `method` xml",
            );
        } else if settings.is_canonical && version != XmlVersion::V1_0 {
            return refuse("no-canonical-form", "Canonical XML is not defined for XML 1.1");
        } else if settings.is_canonical {
            return Ok(settings);
        } else if method == OutputMethod::Html {
            settings.encoding = encoding.for_browsers().ok_or_else(|| {
                let message = format!("HTML parsers do not know {}; use UTF-8", encoding.name());
                DOMError::fatal(ErrorKind::Encoding, "unsupported-encoding", message)
            })?;
        }
        let line_ends = ["\n", "\r\n", "\r", "\u{85}", "\r\u{85}", "\u{2028}"];
        let is_usable = |end: &&str| {
            end.is_ascii()
                || (version == XmlVersion::V1_1
                    && !settings.is_html_like()
                    && end.chars().all(|c| encoding.can_encode(c)))
        };
        let Some(new_line) = line_ends.into_iter().filter(is_usable).find(|&end| end == new_line)
        else {
            let message = format!(
                "{new_line:?} is not a line end of XML {version} in {}, so it would change the text",
                encoding.name()
            );
            return refuse("invalid-new-line", &message);
        };
        settings.new_line = new_line;
        settings.quote = if config.get(parameter::QUOTE) == Quote::Single { '\'' } else { '"' };
        settings.empty_tag = match config.get(parameter::EMPTY_ELEMENT) {
            EmptyElement::Compact => EmptyTag::Compact,
            EmptyElement::Spaced => EmptyTag::Spaced,
            EmptyElement::Expanded => EmptyTag::Expanded,
        };
        Ok(settings)
    }

    /// Whether the method is html or xhtml, so that an HTML parser must read the output right.
    #[inline]
    pub(crate) fn is_html_like(&self) -> bool {
        self.method != OutputMethod::Xml
    }

    #[inline(always)]
    pub(crate) fn is_document(&self) -> bool {
        matches!(self.kind, OutputKind::Document | OutputKind::Excerpt)
    }

    /// Whether markup is spelled as by default, which the tokenizer watches for.
    pub(super) fn spells_plainly(&self) -> bool {
        (self.method, self.version, self.empty_tag)
            == (OutputMethod::Xml, XmlVersion::V1_0, EmptyTag::Compact)
            && (self.new_line, self.quote) == ("\n", '"')
    }

    /// Whether a doctype is written with its internal subset.
    pub(crate) fn keeps_subset(&self) -> bool {
        !self.omits_doctype && !self.is_html_like()
    }

    /// Whether a parser of the output accepts a reference to an entity that it does not know, if
    /// this DTD is sent.
    pub(crate) fn tolerates_undeclared(&self, dtd: Option<&Dtd>, is_standalone: bool) -> bool {
        let may_declare = match (self.method, dtd) {
            // The HTML writer knows HTML's own entities.
            (OutputMethod::Html, _) => return true,
            (OutputMethod::Xhtml, Some(dtd)) => dtd.external_id.system_id.is_some(),
            (OutputMethod::Xml, Some(dtd)) => dtd.tolerates_undeclared_entities(false),
            (_, None) => false,
        };
        let is_given_one = self.overrides_doctype && self.is_document();
        ((may_declare && !self.omits_doctype) || is_given_one) && !is_standalone
    }

    pub(crate) fn media_type(&self) -> &'static str {
        match self.method {
            OutputMethod::Html => "text/html",
            OutputMethod::Xhtml => "application/xhtml+xml",
            OutputMethod::Xml if self.is_document() => "application/xml",
            OutputMethod::Xml => "application/xml-external-parsed-entity",
        }
    }

    /// Who must be able to read the output's bytes.
    pub(super) fn readers(&self) -> Readers {
        match self.method {
            OutputMethod::Xml => Readers::XmlParsers,
            OutputMethod::Html => Readers::Browsers,
            OutputMethod::Xhtml => Readers::Both,
        }
    }

    /// Whether the output's doctype has this one of HTML's entities.
    pub(crate) fn knows_html_entity(&self, name: &str) -> bool {
        !self.has_public_doctype || html::is_html_4_entity(name)
    }

    /// Whether `c`, if the encoding has it, is read back as itself without a reference.
    #[inline]
    pub(super) fn allows_literal(&self, c: char) -> bool {
        self.version.allows_literal(c)
            && !self.version.normalizes_to_line_feed(c)
            // HTML parsers read ISO-8859-1 and its like as code pages, with letters in these places.
            && !(matches!(c, '\u{80}'..='\u{9F}') && self.is_html_like() && !self.encoding.is_unicode())
    }
}

/// Whether HTML parsers know an encoding by this name.
pub(crate) fn is_web_label(label: &str) -> bool {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).is_some()
}

/// What the declaration is to say about `standalone`, if the document says `own`.
pub(crate) fn standalone_to_declare(
    config: &DOMConfiguration<'_>,
    own: Option<bool>,
) -> Option<bool> {
    match config.get(parameter::STANDALONE) {
        Standalone::Keep => own,
        Standalone::Yes => Some(true),
        Standalone::No => Some(false),
        Standalone::Omit => None,
    }
}

/// The encoding that was asked for, by the output or by the parameters.
pub(crate) fn chosen_encoding(
    output: &LSOutput<'_>,
    config: &DOMConfiguration<'_>,
) -> Result<Option<Encoding>, DOMError> {
    let label = output.encoding().filter(|label| !label.is_empty());
    match label.map(Encoding::for_label).transpose()? {
        chosen if !config.get(parameter::CANONICAL_FORM) => Ok(chosen),
        Some(other) if !other.is_utf8() => {
            let message = format!("Canonical XML is always in UTF-8, not {}", other.name());
            Err(DOMError::fatal(ErrorKind::Encoding, "unsupported-encoding", message))
        }
        _ => Ok(Some(Encoding::UTF_8)),
    }
}
