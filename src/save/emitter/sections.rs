//! Comments, processing instructions and CDATA sections, in which references do not work.

use std::borrow::Cow;
use std::fmt::Arguments;

use super::speller::Speller;
use crate::config::OutputMethod;
use crate::error::{DOMError, ErrorKind};
use crate::text::chars;

impl Speller<'_> {
    pub(crate) fn comment(&mut self, data: &str) {
        let mut data = self.admitted(data);
        if self.settings.method != OutputMethod::Html
            && (memchr::memmem::find(data.as_bytes(), b"--").is_some() || data.ends_with('-'))
            && self.faults.ill_formed(
                "wf-invalid-character",
                "a comment may not contain `--` or end with `-`",
            )
        {
            data = Cow::Owned(data.replace('-', "- "));
        }
        self.raw("<!--");
        self.literal(&data, "a comment");
        self.raw("-->");
    }

    pub(crate) fn processing_instruction(&mut self, target: &str, data: &str) {
        let mut data = self.admitted(data);
        if target.eq_ignore_ascii_case("xml") {
            let message = format!(
                "`{target}` is reserved, and cannot be the target of a processing instruction"
            );
            if self.faults.ill_formed("wf-invalid-character-in-node-name", message) {
                return;
            }
        }
        if data.contains("?>")
            && self
                .faults
                .ill_formed("wf-invalid-character", "a processing instruction may not contain `?>`")
        {
            data = Cow::Owned(data.replace("?>", "? >"));
        }
        if data.bytes().next().is_some_and(chars::is_space) {
            let message = "the white space that starts this processing instruction's data would be lost on loading";
            self.faults.ill_formed("wf-invalid-character", message);
        }
        self.raw("<?");
        self.plain_name(target);
        if !data.is_empty() {
            self.raw(" ");
            self.literal(&data, "a processing instruction");
        }
        self.raw("?>");
    }

    /// Writes a CDATA section, split around what it cannot hold if `split-cdata-sections` allows.
    pub(crate) fn cdata_section(&mut self, data: &str) {
        if self.settings.splits_cdata_sections {
            self.split_cdata_section(data, Self::find_unwritable, Self::note_split);
        } else {
            self.warn_of_disputed(data, "a CDATA section");
            self.split_cdata_section(data, Self::find_impossible, Self::refuse_split);
        }
    }

    /// Writes text as CDATA sections, as many as it takes.
    pub(super) fn text_as_cdata(&mut self, text: &str) {
        self.split_cdata_section(text, Self::find_unwritable, |_, _| {});
    }

    fn split_cdata_section(
        &mut self,
        data: &str,
        find: fn(&Self, &str) -> Option<(usize, char)>,
        on_split: fn(&mut Self, Arguments<'_>),
    ) {
        let data = self.admitted(data);
        let mut rest = &*data;
        loop {
            let unwritable = find(self, rest);
            let (run, after) = rest.split_at(unwritable.map_or(rest.len(), |(at, _)| at));
            let mut start = 0;
            for terminator in memchr::memmem::find_iter(run.as_bytes(), b"]]>") {
                self.cdata_piece(&run[start..terminator + 2]);
                on_split(self, format_args!("`]]>`"));
                start = terminator + 2;
            }
            if !run.is_empty() || data.is_empty() {
                self.cdata_piece(&run[start..]);
            }
            let Some((_, character)) = unwritable else { return };
            on_split(self, format_args!("U+{:04X}", u32::from(character)));
            self.character_reference(character);
            rest = &after[character.len_utf8()..];
        }
    }

    fn cdata_piece(&mut self, piece: &str) {
        self.raw("<![CDATA[");
        self.lines(piece);
        self.raw("]]>");
    }

    fn note_split(&mut self, cause: Arguments<'_>) {
        let message = format!("a CDATA section was split at {cause}");
        self.faults.push(DOMError::warning("cdata-sections-splitted", message));
    }

    fn refuse_split(&mut self, cause: Arguments<'_>) {
        let message =
            format!("a CDATA section cannot hold {cause} here, and `split-cdata-sections` is off");
        // Load and Save, on `LSSerializer`: this error is not recoverable. The W3C's test has it
        // keep the severity of an error all the same.
        if self.settings.well_formed && !self.settings.only_checks {
            let kind = ErrorKind::NotWellFormed;
            self.faults
                .push(DOMError::error(kind, "wf-invalid-character", message).unrecoverable());
        } else {
            self.faults.ill_formed("wf-invalid-character", message);
        }
    }

    /// `text` with `invalid-characters` applied.
    pub(crate) fn admitted<'t>(&mut self, text: &'t str) -> Cow<'t, str> {
        let version = self.settings.version;
        match self.find_unwritable(text) {
            Some((at, _)) if !text[at..].chars().all(|c| version.allows(c)) => {
                Cow::Owned(text.chars().filter_map(|c| self.admit(c)).collect())
            }
            _ => Cow::Borrowed(text),
        }
    }

    /// Writes text as it is but for line ends, and reports a character that `construct` cannot hold.
    pub(crate) fn literal(&mut self, text: &str, construct: &str) {
        self.warn_of_disputed(text, construct);
        let mut rest = text;
        while let Some((at, character)) = self.find_impossible(rest) {
            let (code, encoding) = (u32::from(character), self.settings.encoding);
            self.lines(&rest[..at]);
            rest = &rest[at + character.len_utf8()..];
            if !encoding.can_encode(character) {
                let name = encoding.name();
                let message = format!(
                    "{construct} holds U+{code:04X}, which {name} lacks; use an encoding such as UTF-8"
                );
                self.faults.push(DOMError::fatal(
                    ErrorKind::Encoding,
                    "wf-invalid-character",
                    message,
                ));
            } else {
                let message = format!(
                    "{construct} holds U+{code:04X}, which only a reference could keep from being lost"
                );
                if !self.faults.ill_formed("wf-invalid-character", message) {
                    self.raw_char(character);
                }
            }
        }
        self.lines(rest);
    }

    /// Writes text with the output's line ends.
    pub(crate) fn lines(&mut self, text: &str) {
        if self.settings.new_line == "\n" {
            return self.raw_run(text);
        }
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                self.new_line();
            }
            self.raw(line);
        }
    }
}
