//! Start tags and end tags.

use super::attributes::AttributeHead;
use super::fault::Fault;
use super::input::Input;
use super::tokenizer::{OpenElement, Tokenizer};
use crate::event::{Stage, StartTag};
use crate::text::{NONE, rarely, scan};

impl<'h> Tokenizer<'h> {
    /// Reads the tag at `start`, and gives its end.
    #[inline(always)]
    pub(super) fn read_start_tag<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        text: &str,
        start: usize,
        next: &mut N,
    ) -> Result<usize, Fault> {
        let bytes = text.as_bytes();
        let (symbol, mut position) = self.read_name(text, start + 1, true)?;
        let first_attribute = self.cx.pool.attributes.len();
        self.tag_serial += 1;
        let (mut is_settled, mut previous) = (true, symbol);
        let is_empty = loop {
            if bytes.get(position) == Some(&b'>') {
                break false;
            }
            let follower = &self.symbols[previous].follower;
            let head = if let Some(value) = follower.value_start(bytes, position) {
                let symbol = follower.symbol;
                if !follower.is_plainly_spelled {
                    self.cx.source.note_spelling(start);
                }
                AttributeHead { symbol, value, quote: b'"' }
            } else if scan::window(bytes, position) == Some(b"/>") {
                break true;
            } else {
                match self.read_attribute_head(text, &mut position, previous)? {
                    Some(head) => head,
                    None => continue,
                }
            };
            previous = head.symbol;
            let name = self.name_attribute(head.symbol, &mut is_settled);
            let name = name.ok_or_else(|| self.duplicate_attribute(text, position))?;
            position = self.read_value(text, name, head)?;
        };
        let end = position + 1 + usize::from(is_empty);

        self.cx.scope.enter();
        if !is_settled || self.symbols[symbol].rules != NONE || self.cx.scope.has_aliases() {
            rarely();
            self.settle_attributes(text, start, symbol, first_attribute, is_settled)?;
        }
        let known = &self.symbols[symbol];
        let has_element_content = known.has_element_content;
        let name = match &known.as_element {
            resolution if resolution.holds_in(&self.cx.scope) => resolution.name,
            _ => {
                rarely();
                self.resolve_element(symbol, start + 1)?
            }
        };
        if self.open.len() >= self.cx.source.max_depth {
            return Err(self.cx.source.too_deep("elements", start));
        }
        let place = self.cx.source.place(start..end);
        next.start_element(&mut self.cx, &mut StartTag::new(name, first_attribute, place))?;
        if is_empty {
            next.end_element(&mut self.cx, place)?;
            self.cx.scope.leave();
        } else {
            self.open.push(OpenElement {
                symbol,
                name,
                offset: start as u32,

                is_in_element_content: std::mem::replace(
                    &mut self.in_element_content,
                    has_element_content,
                ),
            });
        }
        Ok(end)
    }

    /// The symbol and the end of the name at `start`.
    #[inline(always)]
    pub(super) fn read_name(
        &mut self,
        text: &str,
        start: usize,
        of_element: bool,
    ) -> Result<(u32, usize), Fault> {
        match self.symbols.recognize(text.as_bytes(), start) {
            Some((symbol, len)) => Ok((symbol, start + len)),
            None => {
                rarely();
                self.read_new_name(text, start, of_element)
            }
        }
    }

    #[inline(never)]
    fn read_new_name(
        &mut self,
        text: &str,
        start: usize,
        of_element: bool,
    ) -> Result<(u32, usize), Fault> {
        let mut cursor = self.cx.source.cursor(text, start);
        let what = if of_element {
            "the name of an element after `<` (write `&lt;` for a less-than sign)"
        } else {
            "an attribute, `>` or `/>`"
        };
        let name = cursor.qualified_name(what, self.cx.source.namespaces)?;
        Ok((
            self.symbols.intern(name, &mut self.cx.pool.names, self.cx.source.dtd.as_deref()),
            cursor.position,
        ))
    }

    /// Reads the end tag at `start`. The outer `floor` elements were opened in another entity.
    #[inline(always)]
    pub(super) fn read_end_tag<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        text: &str,
        start: usize,
        floor: usize,
        next: &mut N,
    ) -> Result<usize, Fault> {
        let Some(&open) = self.open.get(floor..).and_then(<[_]>::last) else {
            return Err(Fault::ill_formed(
                start,
                "mismatched-tag",
                "this end tag has no start tag in the same entity",
            ));
        };
        let end = match self.symbols[open.symbol].end_tag_len(text.as_bytes(), start) {
            Some(len) => start + len,
            None => {
                rarely();
                self.match_end_tag(text, start, open)?
            }
        };
        self.in_element_content = open.is_in_element_content;
        self.open.pop();
        if self.discarded_lines.len() > self.open.len() {
            rarely();
            self.discarded_lines.truncate(self.open.len());
        }
        let place = self.cx.source.place(start..end);
        next.end_element(&mut self.cx, place)?;
        self.cx.scope.leave();
        Ok(end)
    }

    /// For a tag that is long, near the end of the text, spelled with a space, or wrong.
    #[inline(never)]
    fn match_end_tag(
        &mut self,
        text: &str,
        start: usize,
        open: OpenElement,
    ) -> Result<usize, Fault> {
        let mut cursor = self.cx.source.cursor(text, start + "</".len());
        let expected = self.cx.pool.names.qualified(open.name);
        if cursor.rest().strip_prefix(expected).is_some_and(|rest| rest.starts_with('>')) {
            return Ok(cursor.position + expected.len() + ">".len());
        }
        self.cx.source.note_spelling(start);
        let found = cursor.name("the name of an element")?;
        if found != expected {
            let is_html =
                self.cx.pool.names.qualified(self.open[0].name).eq_ignore_ascii_case("html");
            let advice = if is_html { "; if this is HTML, it needs an HTML parser" } else { "" };
            let line = self.line_of_innermost();
            let message = format!(
                "expected `</{expected}>` for the element opened on line {line}, found `</{found}>`{advice}"
            );
            return Err(Fault::ill_formed(start, "mismatched-tag", message));
        }
        cursor.skip_space();
        cursor.expect(">")?;
        Ok(cursor.position)
    }

    /// The fault when `holder`, the text being read, ends inside an element.
    #[cold]
    pub(super) fn unclosed_element(&self, holder: &str) -> Fault {
        let name = self.open.last().map_or("", |open| self.cx.pool.names.qualified(open.name));
        let line = self.line_of_innermost();
        let message =
            format!("{holder} ends before `</{name}>`, for the element opened on line {line}");
        Fault::ill_formed(self.cx.source.position, "mismatched-tag", message)
    }

    fn line_of_innermost(&self) -> u64 {
        let depth = self.open.len().saturating_sub(1);
        let in_memory = || self.cx.source.locate(self.open.get(depth)?.offset as usize).line();
        self.discarded_lines.get(depth).copied().or_else(in_memory).unwrap_or(1)
    }
}
