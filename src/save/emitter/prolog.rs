//! The XML declaration, the doctype and what it declares.

use super::speller::Speller;
use crate::config::OutputMethod;
use crate::event::ExternalId;
use crate::text::chars;

impl Speller<'_> {
    /// The XML declaration, or with no `standalone` a text declaration.
    pub(crate) fn declaration(&mut self, standalone: Option<bool>) {
        let (version, encoding) = (self.settings.version.as_str(), self.settings.encoding.name());
        let standalone = standalone
            .map(|is_standalone| (" standalone", if is_standalone { "yes" } else { "no" }));
        for (name, value) in
            [("<?xml version", version), (" encoding", encoding)].into_iter().chain(standalone)
        {
            self.raw(name);
            self.raw("=");
            self.raw_char(self.settings.quote);
            self.raw(value);
            self.raw_char(self.settings.quote);
        }
        self.raw("?>");
    }

    pub(crate) fn doctype(&mut self, name: &str, id: &ExternalId, internal_subset: Option<&str>) {
        if self.settings.namespaces && !chars::is_qname(name) {
            let message = format!(
                "the doctype's name `{name}` is not a qualified name; turn `namespaces` off"
            );
            self.faults.ill_formed("invalid-qualified-name", message);
        }
        self.settings.has_public_doctype = id.public_id.is_some();
        self.raw("<!DOCTYPE ");
        self.name(name);
        let (public_id, mut system_id) = (id.public_id.as_deref(), id.system_id.as_deref());
        if public_id.is_some() && system_id.is_none() && self.settings.method != OutputMethod::Html
        {
            self.faults.ill_formed(
                "invalid-doctype",
                "a doctype with a public identifier needs a system identifier too",
            );
            system_id = Some("");
        }
        self.external_id(public_id, system_id);
        if let Some(subset) = internal_subset {
            self.raw(" [");
            self.internal_subset(subset);
            self.raw("]");
        }
        self.raw(">");
    }

    pub(crate) fn notation(
        &mut self,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) {
        self.raw("<!NOTATION ");
        self.plain_name(name);
        self.external_id(public_id, system_id);
        self.raw(">");
    }

    /// Writes ` PUBLIC "p" "s"`, ` SYSTEM "s"`, or as much as is given.
    pub(crate) fn external_id(&mut self, public_id: Option<&str>, system_id: Option<&str>) {
        if let Some(public_id) = public_id {
            if let Some(c) = public_id.chars().find(|&c| !chars::is_public_id_char(c)) {
                self.faults.ill_formed(
                    "wf-invalid-character",
                    format!("a public identifier may not contain {c:?}"),
                );
            }
            self.raw(" PUBLIC");
            self.identifier(public_id);
        } else if system_id.is_some() {
            self.raw(" SYSTEM");
        }
        if let Some(system_id) = system_id {
            self.identifier(system_id);
        }
    }

    fn identifier(&mut self, identifier: &str) {
        if self.settings.is_html_like() && identifier.contains('>') {
            return self
                .faults
                .misread("html-ends-early", "`>` in an identifier would end the doctype");
        }
        let quote =
            [self.settings.quote, '"', '\''].into_iter().find(|&quote| !identifier.contains(quote));
        if quote.is_none() {
            self.faults.ill_formed(
                "wf-invalid-character",
                "an identifier cannot contain both kinds of quote",
            );
        }
        let quote = quote.unwrap_or('"');
        self.raw(" ");
        self.raw_char(quote);
        self.literal(&identifier.replace(quote, "%22"), "an identifier of the doctype");
        self.raw_char(quote);
    }

    /// Writes markup declarations as they are, but with references for the characters of entity
    /// values and attribute defaults that need them.
    pub(crate) fn internal_subset(&mut self, subset: &str) {
        const CONSTRUCT: &str = "the internal subset";
        if self.find_unwritable(subset).is_none() {
            return self.lines(subset);
        }
        let (mut rest, mut takes_references) = (subset, false);
        while let Some(at) = rest.find(['<', '"', '\'']) {
            self.literal(&rest[..at], CONSTRUCT);
            rest = &rest[at..];
            let through = |opener: usize, closer: &str| {
                rest[opener..].find(closer).map_or(rest.len(), |at| opener + at + closer.len())
            };
            let (token, after) = rest.split_at(match rest.as_bytes() {
                [b'<', b'!', b'-', b'-', ..] => through(4, "-->"),
                [b'<', b'?', ..] => through(2, "?>"),
                [b'<', ..] => rest.find(['"', '\'', '>']).unwrap_or(rest.len()),
                _ => through(1, &rest[..1]),
            });
            if token.starts_with('<') {
                // An entity's value follows its name at once; an identifier follows a keyword.
                let words = token.split_ascii_whitespace().filter(|&word| word != "%").count();
                takes_references =
                    token.starts_with("<!ATTLIST") || (token.starts_with("<!ENTITY") && words == 2);
            }
            if takes_references && !token.starts_with('<') {
                self.value_in_subset(token);
            } else {
                self.literal(token, CONSTRUCT);
            }
            rest = after;
        }
        self.literal(rest, CONSTRUCT);
    }

    fn value_in_subset(&mut self, value: &str) {
        for (index, piece) in value.split('&').enumerate() {
            let name_len = if index > 0 { piece.find(';').unwrap_or(0) } else { 0 };
            let (reference, text) = piece.split_at(name_len);
            self.raw(if index > 0 { "&" } else { "" });
            self.name(reference);
            text.chars().for_each(|c| if c == '\n' { self.new_line() } else { self.character(c) });
        }
    }
}
