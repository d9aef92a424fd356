//! The attributes of a start tag: those that it spells, and what the DTD adds.

use super::attribute_value::{Normalized, ValueSite, collapse_spaces};
use super::fault::Fault;
use super::input::pooled_value;
use super::symbols::Follower;
use super::tokenizer::Tokenizer;
use crate::event::{AttributeType, ValueReference};
use crate::text::scan::{DoubleQuotedStop, NotSpace, SingleQuotedStop};
use crate::text::{Flags, NONE, NameId, Pool, Span, Value, ValueKind, rarely, scan};

/// An attribute that has been read up to its value.
#[derive(Clone, Copy, Debug)]
pub(super) struct AttributeHead {
    pub(super) symbol: u32,
    /// Just after the opening quote.
    pub(super) value: usize,
    pub(super) quote: u8,
}

impl Tokenizer<'_> {
    /// Reads white space, and then an attribute up to its value; or moves `position` to the end
    /// of the tag, if that comes instead. `previous` is the name that was read last.
    #[inline(always)]
    pub(super) fn read_attribute_head(
        &mut self,
        text: &str,
        position: &mut usize,
        previous: u32,
    ) -> Result<Option<AttributeHead>, Fault> {
        let (bytes, lead) = (text.as_bytes(), *position);
        let is_plain = matches!(scan::window(bytes, lead), Some([b' ', b'A'..=b'z']));
        let mut start = lead + 1;
        if !is_plain {
            self.cx.source.note_spelling(lead);
            start = self.skip_space_in_tag(text, lead)?;
            if let Some(b'>' | b'/') = bytes.get(start) {
                *position = start;
                return Ok(None);
            }
        }
        let (symbol, name_end) = self.read_name(text, start, false)?;
        let value = name_end + "=\"".len();
        if scan::window(bytes, name_end) == Some(b"=\"") && self.takes_spans {
            self.symbols[previous].follower = Follower::new(bytes, lead..value, is_plain, symbol);
            return Ok(Some(AttributeHead { symbol, value, quote: b'"' }));
        }
        self.cx.source.note_spelling(lead);
        let (value, quote) = match scan::window(bytes, name_end) {
            Some(b"='") => (value, b'\''),
            _ => self.read_equals(text, name_end)?,
        };
        Ok(Some(AttributeHead { symbol, value, quote }))
    }

    /// Skips the white space that must stand here, unless the tag ends.
    #[inline(always)]
    fn skip_space_in_tag(&self, text: &str, position: usize) -> Result<usize, Fault> {
        let end = scan::find::<NotSpace>(text.as_bytes(), position);
        if end > position && self.takes_spans {
            return Ok(end);
        }
        self.skip_unusual_space(text, position)
    }

    #[inline(never)]
    fn skip_unusual_space(&self, text: &str, position: usize) -> Result<usize, Fault> {
        let mut cursor = self.cx.source.cursor(text, position);
        if cursor.skip_space() {
            Ok(cursor.position)
        } else if cursor.eat("/") {
            Err(cursor.unexpected("`>` after `/`"))
        } else {
            Err(cursor.unexpected("a space, `>` or `/>`"))
        }
    }

    /// Reads from the end of an attribute's name through the opening quote.
    #[inline(never)]
    fn read_equals(&self, text: &str, name_end: usize) -> Result<(usize, u8), Fault> {
        let mut cursor = self.cx.source.cursor(text, name_end);
        cursor.skip_space();
        if !cursor.eat("=") {
            return Err(cursor.unexpected(
                "`=` and a value, which XML, unlike HTML, requires of every attribute",
            ));
        }
        cursor.skip_space();
        let quote = cursor.open_quote("an attribute value").map_err(|_| {
            cursor.unexpected("a value in quotes, which XML, unlike HTML, requires")
        })?;
        Ok((cursor.position, quote))
    }

    /// The attribute's name in the present scope; `None` if the tag has had it already.
    #[inline(always)]
    pub(super) fn name_attribute(&mut self, symbol: u32, is_settled: &mut bool) -> Option<NameId> {
        let known = &mut self.symbols[symbol];
        if std::mem::replace(&mut known.seen_in_tag, self.tag_serial) == self.tag_serial {
            return None;
        } else if known.as_attribute.holds_in(&self.cx.scope) {
            return Some(known.as_attribute.name);
        }
        rarely();
        let (name, is_name_settled) = self.resolve_attribute(symbol);
        *is_settled &= is_name_settled;
        Some(name)
    }

    /// For the attribute that follows the white space at `lead`.
    #[cold]
    pub(super) fn duplicate_attribute(&self, text: &str, lead: usize) -> Fault {
        let mut cursor = self.cx.source.cursor(text, lead);
        cursor.skip_space();
        let start = cursor.position;
        let name = cursor.name("an attribute").unwrap_or_default();
        Fault::ill_formed(
            start,
            "duplicate-attribute",
            format!("the attribute `{name}` appears twice in this tag"),
        )
    }

    /// Reads a value through its closing quote, adds the attribute, and gives its end.
    #[inline(always)]
    pub(super) fn read_value(
        &mut self,
        text: &str,
        name: NameId,
        head: AttributeHead,
    ) -> Result<usize, Fault> {
        let bytes = text.as_bytes();
        let stop = if head.quote == b'"' {
            scan::find::<DoubleQuotedStop>(bytes, head.value)
        } else {
            rarely();
            scan::find::<SingleQuotedStop>(bytes, head.value)
        };
        if bytes.get(stop) != Some(&head.quote) || !self.takes_spans {
            rarely();
            return self.unescape_value(text, name, head.value, head.quote);
        }
        let flags = Flags::PLAIN | Flags::IN_SOURCE;
        self.cx.pool.push_attribute(name, Value { span: Span::new(head.value..stop), flags });
        Ok(stop + 1)
    }

    #[inline(never)]
    fn unescape_value(
        &mut self,
        text: &str,
        name: NameId,
        first: usize,
        quote: u8,
    ) -> Result<usize, Fault> {
        self.cx.source.note_spelling(first);
        let mut cursor = self.cx.source.cursor(text, first);
        let (start, dtd) = (self.cx.pool.text.len(), self.cx.source.dtd.clone());
        let mut value = Normalized { text: &mut self.cx.pool.text, unread: Vec::new() };
        self.cx.source.normalize_attribute_value(
            &mut cursor,
            quote,
            ValueSite::StartTag(dtd.as_deref()),
            &mut value,
        )?;
        let unread = value.unread;
        let value = pooled_value(&mut self.cx.pool, start, ValueKind::Attribute, first)?;
        let value =
            self.with_unread(Value { flags: value.flags | Flags::IN_SOURCE, ..value }, unread);
        self.cx.pool.push_attribute(name, value);
        Ok(cursor.position)
    }

    /// The value of the attribute that is added next, with its references to unread entities.
    fn with_unread(&mut self, mut value: Value, unread: Vec<ValueReference>) -> Value {
        if !unread.is_empty() {
            self.cx.references.insert(self.cx.pool.attributes.len() as u32, unread);
            value.flags |= Flags::HAS_CHILDREN;
        }
        value
    }

    /// What few tags need: the DTD's types and defaults, and namespace declarations.
    #[inline(never)]
    pub(super) fn settle_attributes(
        &mut self,
        text: &str,
        tag: usize,
        element: u32,
        first: usize,
        mut is_settled: bool,
    ) -> Result<(), Fault> {
        if self.symbols[element].rules != NONE {
            is_settled &=
                self.apply_declarations(tag, self.symbols[element].rules as usize, first)?;
        }
        if !is_settled || (self.cx.scope.has_aliases() && self.cx.pool.attributes.len() > first + 1)
        {
            self.process_namespaces(text, tag, first)?;
        }
        Ok(())
    }

    /// Normalizes by type and adds the defaults; tells whether their names are settled.
    fn apply_declarations(
        &mut self,
        tag: usize,
        rules: usize,
        first: usize,
    ) -> Result<bool, Fault> {
        let Some(dtd) = self.cx.source.dtd.clone() else { return Ok(true) };
        let declared = &dtd.elements.at(self.symbols.rules[rules].element_type).attributes;
        let type_flags = |value_type: &AttributeType| {
            if *value_type == AttributeType::Id { Flags::ID } else { Flags::empty() }
        };

        for index in first..self.cx.pool.attributes.len() {
            let mut record = self.cx.pool.attributes[index];

            let declaration = declared.get(self.cx.pool.names.qualified(record.name));
            let Some(declaration) =
                declaration.filter(|found| found.value_type != AttributeType::Cdata)
            else {
                continue;
            };
            let value =
                self.cx.pool.resolve(self.cx.source.resources.document().text(), record.value());
            let references = match self.cx.references.get_mut(&record.key()) {
                Some(references) if record.flags.contains(Flags::HAS_CHILDREN) => {
                    &mut references[..]
                }
                _ => &mut [],
            };
            if let Some(collapsed) = collapse_spaces(value, references) {
                self.cx.source.note_spelling(tag);
                let value = add_value(&mut self.cx.pool, &collapsed, tag)?;
                record.span = value.span;
                record.flags = (record.flags - Flags::OF_VALUE) | value.flags | Flags::COLLAPSED;
            }
            record.flags |= type_flags(&declaration.value_type);
            self.cx.pool.attributes[index] = record;
        }
        let mut is_settled = true;
        for ordinal in 0..self.symbols.rules[rules].defaults.len() {
            let (name, declaration) =
                declared.entry_at(self.symbols.rules[rules].defaults[ordinal]);
            let symbol =
                self.symbols.intern(name, &mut self.cx.pool.names, self.cx.source.dtd.as_deref());
            let is_absent = self.symbols[symbol].seen_in_tag != self.tag_serial;
            let (true, Some(default)) = (is_absent, &declaration.default) else {
                continue;
            };
            let references_len: usize =
                default.unread.iter().map(|reference| reference.name.len() + 2).sum();
            self.cx.source.charge(name.len() + default.text.len() + references_len, tag)?;
            let (name, is_name_settled) = self.resolve_attribute(symbol);
            is_settled &= is_name_settled;
            if !is_name_settled {
                self.cx.source.note_spelling(tag);
            }
            let mut value = add_value(&mut self.cx.pool, &default.text, tag)?;
            value.flags |= Flags::DEFAULTED | type_flags(&declaration.value_type);
            let value = self.with_unread(value, default.unread.clone());
            self.cx.pool.push_attribute(name, value);
        }
        Ok(is_settled)
    }
}

fn add_value(pool: &mut Pool, text: &str, offset: usize) -> Result<Value, Fault> {
    let start = pool.text.len();
    pool.text.push_str(text);
    pooled_value(pool, start, ValueKind::Attribute, offset)
}
