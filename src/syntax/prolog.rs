//! What stands before and after the root element.

use std::sync::Arc;

use super::cursor::Cursor;
use super::declaration::{Declares, XmlDeclaration};
use super::doctype::{holds_whole_doctype, read_doctype};
use super::fault::Fault;
use super::input::Input;
use super::tokenizer::{Expected, Phase, Tokenizer};
use crate::error::{DOMError, ErrorKind};
use crate::event::{Event, Stage};
use crate::text::chars;

impl<'h> Tokenizer<'h> {
    /// `None` if the text is too short to tell whether there is one.
    pub(super) fn read_declaration(
        &mut self,
        text: &str,
    ) -> Result<Option<Option<XmlDeclaration>>, Fault> {
        const OPENER: &str = "<?xml";
        let may_be_cut =
            OPENER.starts_with(text) || (text.starts_with(OPENER) && !text[1..].contains('<'));
        if may_be_cut && !self.window.is_final() {
            return Ok(None);
        }
        let is_document = self.expected == Expected::Document;
        let declaration = XmlDeclaration::read(
            text,
            if is_document { Declares::Document } else { Declares::Fragment },
        )?;
        if let Some(declaration) = &declaration {
            self.cx.source.position = declaration.len;
            if is_document {
                self.cx.source.version = declaration.version.unwrap_or_default();
                self.cx.source.standalone = declaration.standalone == Some(true);
            }
        }
        self.phase = if is_document { Phase::Prolog } else { Phase::Content };
        Ok(Some(declaration))
    }

    /// Reads one item outside the root; `false` if more input is needed.
    pub(super) fn read_outside_root<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        text: &str,
        next: &mut N,
    ) -> Result<bool, Fault> {
        let mut cursor = self.cx.source.cursor(text, self.cx.source.position);
        cursor.skip_space();
        let (start, rest) = (cursor.position, cursor.rest());
        self.cx.source.position = start;
        if rest.is_empty() && self.window.is_final() {
            return match self.phase {
                Phase::Epilog => self.finish(next).map(|()| true),
                _ => Err(self.no_root(text)),
            };
        } else if !rest.is_empty() && !rest.starts_with('<') {
            return Err(self.stray_text(cursor));
        } else if start >= self.window.token_limit {
            return Ok(false);
        }
        if rest.starts_with("<?") {
            self.cx.source.position = self.read_processing_instruction(cursor, next)?;
        } else if rest.starts_with("<!--") {
            self.cx.source.position = self.read_comment(cursor, next)?;
        } else if rest.starts_with("<!DOCTYPE") {
            return self.read_doctype(text, next);
        } else if rest.starts_with("<!") {
            return Err(misplaced_declaration(cursor));
        } else if rest.starts_with("</") {
            return Err(Fault::ill_formed(
                start,
                "mismatched-tag",
                "this end tag has no start tag",
            ));
        } else if self.phase == Phase::Epilog {
            return Err(Fault::syntax(
                start,
                "a document has one root element, and this would be a second",
            ));
        } else {
            self.phase = Phase::Content;
        }
        Ok(true)
    }

    fn read_doctype<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        text: &str,
        next: &mut N,
    ) -> Result<bool, Fault> {
        let start = self.cx.source.position;
        if self.phase == Phase::Epilog || self.cx.source.dtd.is_some() {
            return Err(Fault::syntax(
                start,
                "a document has at most one doctype, before its root element",
            ));
        } else if !self.cx.source.allows_doctype {
            let message = "the document has a doctype, and `disallow-doctype` is on";
            return Err(Fault::at(
                start,
                DOMError::fatal(ErrorKind::Unsupported, "doctype-not-allowed", message),
            ));
        } else if !self.window.is_final() && !holds_whole_doctype(&text[start..]) {
            return Ok(false);
        }
        let dtd = Arc::new(read_doctype(&mut self.cx.source)?);
        self.cx.source.dtd = Some(Arc::clone(&dtd));
        // Symbols that were recalled from earlier documents know nothing of this DTD.
        self.symbols = Default::default();
        self.send(next, Event::Doctype(&dtd), start..self.cx.source.position)?;
        Ok(true)
    }

    fn no_root(&self, text: &str) -> Fault {
        let (error_type, message) = match (text.is_empty(), self.cx.source.other_input) {
            (true, 0) => {
                ("no-input-specified", "the input is empty; a document needs a root element")
            }
            _ => ("syntax-error", "the input ends without a root element"),
        };
        Fault::ill_formed(text.len(), error_type, message)
    }

    fn stray_text(&self, cursor: Cursor<'_>) -> Fault {
        let message = match (self.phase, cursor.rest().chars().next()) {
            (_, Some('\u{FEFF}')) => "a byte order mark may only start the input; remove this one",
            (Phase::Epilog, _) => {
                "only comments and processing instructions may follow the root element"
            }
            (_, Some('{' | '[')) => "this looks like JSON, not XML, which starts with `<`",
            _ => "text may not stand before the root element; is the input XML?",
        };
        Fault::syntax(cursor.position, message)
    }
}

/// A `<!` that starts nothing that may stand here.
pub(super) fn misplaced_declaration(cursor: Cursor<'_>) -> Fault {
    let after = &cursor.rest()["<!".len()..];
    let keyword = &after[..chars::name_token_len(after)];
    let message = match keyword {
        "DOCTYPE" => "a doctype may only stand before the root element",
        _ if keyword.eq_ignore_ascii_case("doctype") => {
            "XML spells it `<!DOCTYPE`; this looks like HTML, which needs an HTML parser"
        }
        _ if after.starts_with("[CDATA[") => {
            "a CDATA section may only stand inside the root element"
        }
        _ => "`<!` must start a comment, `<!--`, or a CDATA section, `<![CDATA[`",
    };
    Fault::syntax(cursor.position, message)
}
