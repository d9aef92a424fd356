//! How the source starts and ends its lines, for saves that keep to it.

use super::emitter::{Emitter, Speller};
use crate::config::{DOMConfiguration, parameter};
use crate::dom::{SourceBytes, Store};
use crate::encoding::Encoding;
use crate::syntax::XmlDeclaration;
use crate::text::{SourceAttributes, XmlVersion, markup};

pub(crate) struct FileFormat<'a> {
    store: &'a Store,
    declaration: Option<XmlDeclaration>,
    /// The output names its encoding, so that a false label in the source must go.
    is_encoding_chosen: bool,
    pub(super) new_line: Option<&'static str>,
}

impl<'a> FileFormat<'a> {
    /// `None` for a document that was built in code.
    pub(super) fn of(store: &'a Store, is_encoding_chosen: bool) -> Option<Self> {
        let source = Some(store.source.text()).filter(|source| !source.is_empty())?;
        Some(Self {
            store,
            declaration: XmlDeclaration::of(source),
            is_encoding_chosen,
            new_line: markup::first_line_end(source),
        })
    }

    pub(super) fn version(&self) -> XmlVersion {
        self.declaration.as_ref().and_then(|declaration| declaration.version).unwrap_or_default()
    }

    pub(super) fn standalone(&self) -> Option<bool> {
        self.declaration.as_ref()?.standalone
    }

    pub(super) fn declaration_len(&self) -> usize {
        self.declaration.as_ref().map_or(0, |declaration| declaration.len)
    }

    /// Whether the output is bytes in the encoding that the source was read in.
    pub(super) fn has_encoding_of(&self, speller: &mut Speller<'_>) -> bool {
        has_encoding_of(self.store, speller)
    }

    /// Starts a document as the source starts, but for what would no longer be true.
    pub(super) fn start(
        &self,
        emitter: &mut Emitter<'_>,
        config: &DOMConfiguration<'_>,
        standalone: Option<bool>,
    ) {
        let (encoding, is_same) =
            (emitter.settings().encoding, self.has_encoding_of(emitter.speller()));
        let had_mark = self.store.source_bytes.has_byte_order_mark;
        let is_wanted = config.get(parameter::BYTE_ORDER_MARK)
            || (had_mark && self.store.source.encoding.is_utf8());
        if (is_wanted && encoding.is_utf8())
            || if is_same { had_mark } else { encoding.requires_byte_order_mark() }
        {
            emitter.speller().out().start_with_byte_order_mark();
        }
        // If the encoding was overridden on loading, only a preserving save keeps the old label.
        let keeps_label = is_same
            && !self.is_encoding_chosen
            && (config.get(parameter::PRESERVE_SOURCE) || encoding.is_utf16());
        let is_needed = emitter.settings().version != XmlVersion::V1_0
            || (!keeps_label && emitter.needs_declaration());
        match &self.declaration {
            _ if !config.get(parameter::XML_DECLARATION) => emitter.omit_declaration(),
            Some(declaration) => {
                self.amend(declaration, emitter.speller(), keeps_label, standalone);
                emitter.after_declaration(config);
            }
            None if is_needed || standalone.is_some() => {
                emitter.speller().declaration(standalone);
                emitter.after_declaration(config);
            }
            None => {}
        }
    }

    /// Writes the source's declaration, changing only the values that must change.
    fn amend(
        &self,
        declaration: &XmlDeclaration,
        speller: &mut Speller<'_>,
        keeps_label: bool,
        standalone: Option<bool>,
    ) {
        let (version, encoding) = (speller.settings().version, speller.settings().encoding);
        let is_label_right = keeps_label
            || match &declaration.encoding {
                Some(label) => Encoding::for_label(label)
                    .is_ok_and(|declared| declared.name() == encoding.name()),
                None => !encoding.needs_declaration(),
            };
        let wanted = [
            ("version", version == self.version(), Some(version.as_str())),
            ("encoding", is_label_right, Some(encoding.name())),
            (
                "standalone",
                standalone == declaration.standalone,
                standalone.map(|yes| if yes { "yes" } else { "no" }),
            ),
        ];
        let text = &self.store.source.text()[..declaration.len - "?>".len()];
        let mut spelled = SourceAttributes::new(text, 0).peekable();
        let (mut end, mut quote) = ("<?xml".len(), "\"");
        speller.raw(&text[..end]);
        for (name, is_right, value) in wanted {
            let old = spelled.next_if(|old| &text[old.name.clone()] == name);
            if let Some(old) = &old {
                end = old.end();
                quote = &text[old.value.end..end];
            }
            match (old, value) {
                (Some(old), _) if is_right => speller.raw(&text[old.lead..end]),
                (Some(old), Some(value)) => {
                    speller.raw_all([&text[old.lead..old.value.start], value, quote])
                }
                (None, Some(value)) if !is_right => {
                    speller.raw_all([" ", name, "=", quote, value, quote])
                }
                _ => {}
            }
        }
        speller.raw_all([&text[end..], "?>"]);
    }
}

/// Lets an output in the source's own legacy encoding spell each character as the source did.
pub(super) fn spell_as_source(store: &Store, speller: &mut Speller<'_>) {
    let encoding = speller.settings().encoding;
    if !encoding.is_unicode() && has_encoding_of(store, speller) {
        let SourceBytes { raw, study, .. } = &store.source_bytes;
        speller.follow(study.spellings(encoding, store.source.text(), raw.as_deref()));
    }
}

/// Canonical XML, section 2.1: what was converted from a legacy encoding must be put in NFC.
pub(super) fn needs_composing(store: &Store) -> bool {
    store.properties.input_encoding.is_some_and(|encoding| !encoding.is_unicode())
        && !store.source_bytes.study.is_composed(store.source.text())
}

fn has_encoding_of(store: &Store, speller: &mut Speller<'_>) -> bool {
    speller.out().takes_bytes()
        && store.properties.input_encoding == Some(speller.settings().encoding)
}
