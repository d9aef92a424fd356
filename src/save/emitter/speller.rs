//! The XML spelling of each construct, with the checks that it will be read back as it was meant.

use super::output::Output;
use super::settings::Settings;
use crate::dom::{Slot, TreeContext};
use crate::encoding::Repertoire;
use crate::error::{DOMError, ErrorKind};
use crate::event::{Faults, StartTag};
use crate::text::{AttributeRecord, Flags, NameId, NameTable, Span, Value, XmlVersion, rarely};

pub(crate) struct Speller<'o> {
    pub(super) out: Output<'o>,
    pub(super) settings: Settings,
    pub(super) faults: Faults,
    pub(super) repertoire: Repertoire,
    /// The encoding is one of Unicode's.
    has_all_characters: bool,
    /// A text with this flag can be copied without a look. It is empty if none can.
    plain_text: Flags,
    /// The same for an attribute, which may have no other flag that bears on its spelling.
    plain_value: Flags,
    /// The address of the character that the encoding was last found to lack in an offered copy.
    last_unencodable: usize,
}

impl<'o> Speller<'o> {
    pub(crate) fn new(out: Output<'o>, settings: Settings) -> Self {
        let trusts_flags = settings.version == XmlVersion::V1_0 && settings.encoding.is_unicode();

        Self {
            out,
            settings,
            faults: Faults::new(settings.well_formed),
            repertoire: Repertoire::new(settings.encoding, settings.readers()),
            has_all_characters: settings.encoding.is_unicode(),
            plain_text: if trusts_flags && settings.new_line == "\n" {
                Flags::PLAIN
            } else {
                Flags::empty()
            },
            plain_value: if trusts_flags && settings.quote == '"' {
                Flags::PLAIN
            } else {
                Flags::all()
            },
            last_unencodable: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn out(&mut self) -> &mut Output<'o> {
        &mut self.out
    }

    #[inline(always)]
    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline(always)]
    pub(crate) fn faults(&mut self) -> &mut Faults {
        &mut self.faults
    }

    /// Writes a text if it is known to need no escaping, and tells whether it did.
    #[inline(always)]
    pub(super) fn plain_text(&mut self, cx: &TreeContext<'_>, value: Value) -> bool {
        if !value.flags.intersects(self.plain_text) || value.span.len == 0 {
            return false;
        }
        let piece = cx.piece(value);
        if piece.as_short().is_some_and(|short| self.out.push_short(short)) {
            return true;
        }
        rarely();
        self.long_text(cx, value.span, value.flags)
    }

    #[inline(never)]
    fn long_text(&mut self, cx: &TreeContext<'_>, span: Span, flags: Flags) -> bool {
        let text = cx.text(Value { span, flags });
        let is_buffered = !self.out.is_large(text.len());
        if is_buffered {
            self.raw(text);
        }
        is_buffered
    }

    #[inline(always)]
    pub(super) fn start_tag(&mut self, cx: &TreeContext<'_>, tag: &StartTag<Slot>) {
        if !self.has_all_characters {
            rarely();
            self.check_name_of_tag(cx.names(), tag.name);
        }
        self.out.push_tag("<", cx, tag.name);
        for attribute in cx.attributes(tag) {
            let is_plain = attribute.flags
                & (Flags::PLAIN | Flags::HAS_CHILDREN | Flags::MINIMIZED)
                == self.plain_value;
            let name = cx.name(attribute.name);
            if !(is_plain && self.out.add_to_tag(name, cx.piece(attribute.value()))) {
                rarely();
                self.add_to_tag(cx, attribute);
            }
        }
    }

    #[inline(never)]
    fn add_to_tag(&mut self, cx: &TreeContext<'_>, attribute: &AttributeRecord) {
        self.out.reopen_tag();
        self.raw(" ");
        self.attribute(cx, attribute);
        self.raw(">");
    }

    /// Whether the encoding has all characters of an element's source.
    #[inline(always)]
    pub(super) fn can_encode_copy(&mut self, markup: &str) -> bool {
        let (encoding, start) = (self.settings.encoding, markup.as_ptr().addr());
        if encoding.is_unicode() {
            return true;
        // Every ancestor of such a character is offered, and must not be scanned up to it again.
        } else if (start..start + markup.len()).contains(&self.last_unencodable) {
            return false;
        }
        let lacking = self.find_unsafe(markup);
        self.last_unencodable = lacking.map_or(self.last_unencodable, |offset| start + offset);
        lacking.is_none()
    }

    pub(crate) fn raw_char(&mut self, character: char) {
        if character.is_ascii() {
            self.out.push_ascii(character as u8);
        } else {
            self.raw(character.encode_utf8(&mut [0; 4]));
        }
    }

    pub(crate) fn raw_all<'p>(&mut self, pieces: impl IntoIterator<Item = &'p str>) {
        pieces.into_iter().for_each(|piece| self.raw(piece));
    }

    /// Writes markup that needs no check.
    #[inline(always)]
    pub(crate) fn raw(&mut self, markup: &str) {
        self.out.push(markup);
    }

    /// Like `raw`, for a piece that may be too long to buffer.
    #[inline]
    pub(crate) fn raw_run(&mut self, run: &str) {
        if !self.out.is_large(run.len()) || self.faults.has_error() {
            self.raw(run);
        } else if let Err(failure) = self.out.pass_through(run) {
            self.faults.push(failure);
        }
    }

    /// Changes the line end from here on.
    pub(crate) fn set_new_line(&mut self, new_line: &'static str) {
        self.settings.new_line = new_line;
        if new_line != "\n" {
            self.plain_text = Flags::empty();
        }
    }

    pub(crate) fn new_line(&mut self) {
        self.raw(self.settings.new_line);
    }

    /// Passes a full buffer on, unless an error is waiting to be reported.
    #[inline(always)]
    pub(crate) fn flush_if_due(&mut self) {
        if self.out.is_due() {
            rarely();
            self.flush();
        }
    }

    #[inline(never)]
    fn flush(&mut self) {
        if !self.faults.has_error()
            && let Err(failure) = self.out.flush()
        {
            self.faults.push(failure);
        }
    }

    /// Writes a name or a part of one, where no reference can stand for a character.
    #[inline]
    pub(crate) fn name(&mut self, name: &str) {
        if !self.settings.encoding.is_unicode() {
            self.check_name(name);
        }
        self.raw(name);
    }

    #[inline(never)]
    fn check_name_of_tag(&mut self, names: &NameTable, name: NameId) {
        if !names.is_ascii() {
            self.check_name(names.qualified(name));
        }
    }

    fn check_name(&mut self, name: &str) {
        let encoding = self.settings.encoding;
        if let Some(missing) = self.find_lacking_in_name(name) {
            let message = format!(
                "the name `{name}` cannot be written in {}, which has no U+{:04X}; use an encoding such as UTF-8",
                encoding.name(),
                u32::from(missing)
            );
            self.faults.push(DOMError::fatal(
                ErrorKind::Encoding,
                "wf-invalid-character-in-node-name",
                message,
            ));
        }
    }

    /// Writes the name of an entity, a notation or a target, in which namespaces forbid colons.
    pub(crate) fn plain_name(&mut self, name: &str) {
        if self.settings.namespaces && name.contains(':') {
            let message = format!("`{name}` may not contain a colon, unless `namespaces` is off");
            self.faults.ill_formed("wf-invalid-character-in-node-name", message);
        }
        self.name(name);
    }

    /// Writes `name="value"`.
    #[inline(never)]
    pub(crate) fn attribute(&mut self, cx: &TreeContext<'_>, attribute: &AttributeRecord) {
        let name = cx.names().qualified(attribute.name);
        self.name(name);
        if attribute.flags.contains(Flags::MINIMIZED) {
            return;
        }
        let earlier_faults = self.faults.len();
        self.quoted_value(cx.text(attribute.value()), cx.references_in(attribute));
        if self.faults.len() > earlier_faults {
            self.faults.note_after(earlier_faults, &format!(" (in the attribute `{name}`)"));
        }
    }

    pub(crate) fn entity_reference(&mut self, name: &str) {
        self.raw("&");
        self.plain_name(name);
        self.raw(";");
    }
}
