//! What the tokenizer knows besides the open elements: the texts being read, the DTD and the limits.

use std::ops::Range;
use std::sync::Arc;

use super::cursor::{Cursor, LineEnds};
use super::fault::Fault;
use super::frames::{Entities, EntityText};
use super::place::{Resources, TextMark, TextPlace};
use crate::config::{Amplification, COST_OF_ADDING, DOMConfiguration, parameter};
use crate::error::{DOMError, DOMLocator, Reporter};
use crate::event::{Context, Dtd, Source};
use crate::resource::{Access, Resource, ResourceOffset};
use crate::text::{
    AttributeRecord, Flags, MAX_TEXT_LEN, Pool, Span, Value, ValueKind, XmlVersion, chars, rarely,
};

pub(crate) struct Input<'h> {
    pub(crate) resources: Resources,
    pub(super) base_uri: Option<Arc<str>>,
    /// How far the text being read has been read.
    pub(super) position: usize,
    pub(super) entities: Entities,
    pub(super) access: Access<'h>,
    /// From this offset of the source on, all that has been read is spelled as a save would spell it.
    pub(crate) plain_from: usize,
    pub(crate) reporter: Reporter<'h>,
    pub(crate) dtd: Option<Arc<Dtd>>,
    pub(crate) version: XmlVersion,
    pub(crate) standalone: bool,
    pub(crate) namespaces: bool,
    pub(super) allows_doctype: bool,
    pub(super) max_depth: usize,
    amplification: Amplification,
    /// Bytes of input outside the source in memory: discarded from it, or in external entities.
    pub(super) other_input: u64,
}

impl<'h> Input<'h> {
    pub(super) fn new(
        config: &DOMConfiguration<'h>,
        source: Arc<Resource>,
        base_uri: Option<&str>,
    ) -> Self {
        Self {
            resources: Resources::new(source),
            access: config.access(),
            base_uri: base_uri.map(Arc::from),
            position: 0,
            plain_from: 0,
            entities: Entities::default(),
            reporter: config.reporter(),
            dtd: None,
            version: XmlVersion::V1_0,
            standalone: false,
            namespaces: config.get(parameter::NAMESPACES),
            allows_doctype: !config.get(parameter::DISALLOW_DOCTYPE),
            max_depth: config.get(parameter::MAX_DEPTH).try_into().unwrap_or(usize::MAX),
            amplification: Amplification::of(config),
            other_input: 0,
        }
    }

    #[inline]
    pub(crate) fn is_in_entity(&self) -> bool {
        !self.entities.frames.is_empty()
    }

    /// How far the source has been read.
    pub(crate) fn source_position(&self) -> usize {
        self.entities.frames.first().map_or(self.position, |frame| frame.resume_at)
    }

    /// The text being read.
    pub(crate) fn text(&self) -> &str {
        self.entities
            .frames
            .last()
            .map_or(self.resources.document.text(), |frame| frame.text.as_str())
    }

    /// The same, without borrowing the input, so that both can be used at once.
    pub(super) fn shared_text(&self) -> EntityText {
        let frame = self.entities.frames.last();
        frame.map_or_else(
            || EntityText::Raw(Arc::clone(&self.resources.document)),
            |frame| frame.text.clone(),
        )
    }

    #[inline]
    pub(super) fn line_ends(&self) -> LineEnds {
        match self.entities.frames.last().map(|frame| &frame.text) {
            Some(EntityText::Replacement(_)) => LineEnds::Normalized,
            _ => LineEnds::Of(self.version),
        }
    }

    #[inline]
    pub(super) fn cursor<'t>(&self, text: &'t str, position: usize) -> Cursor<'t> {
        Cursor { text, position, line_ends: self.line_ends() }
    }

    /// The base URI of the innermost document or external entity.
    pub(crate) fn base_uri(&self) -> Option<&Arc<str>> {
        self.entities.frames.last().map_or(&self.base_uri, |frame| &frame.base_uri).as_ref()
    }

    /// The place of markup in the text being read.
    #[inline(always)]
    pub(super) fn place(&self, markup: Range<usize>) -> TextPlace {
        let (start, end) = (markup.start as u32, markup.end as u32);
        let Some(frame) = self.entities.frames.last() else {
            return TextPlace::in_document(markup);
        };
        rarely();
        if frame.origin.is_internal_entity() {
            TextPlace { start: frame.referred_at, end: frame.referred_at, origin: frame.origin }
        } else {
            TextPlace { start, end, origin: frame.origin }
        }
    }

    pub(super) fn resource_offset(&self, offset: usize) -> ResourceOffset {
        let TextPlace { start, origin, .. } = self.place(offset..offset);
        ResourceOffset { resource: Arc::clone(self.resources.of(origin)), offset: start as usize }
    }

    /// The external entity whose top level has this many elements around it: its URI, if known.
    pub(crate) fn external_entity_at(&self, depth: usize) -> Option<Option<&Arc<str>>> {
        let frames = self.entities.frames.iter().rev();
        let mut at_top = frames.take_while(|frame| frame.balanced_at == Some(depth));
        at_top.find(|frame| !frame.origin.is_internal_entity()).map(|frame| frame.base_uri.as_ref())
    }

    pub(crate) fn locate(&self, offset: usize) -> DOMLocator {
        self.resources.locate(self.place(offset..offset))
    }

    pub(super) fn explain(&self, fault: Fault) -> DOMError {
        let (mut error, offset) = fault.into_parts();
        let Some(offset) = offset else { return error };
        if let Some(frame) = self.entities.frames.last()
            && let (EntityText::Replacement(_), Some(entity)) = (&frame.text, &frame.entity)
        {
            error = error.noting(format_args!(" (in the entity `{}`)", entity.name));
        }
        error.at(self.locate(offset))
    }

    pub(super) fn discard_read_text(&mut self) -> &mut String {
        let read = std::mem::take(&mut self.position);
        self.other_input += read as u64;
        *self.resources.dropped.get_or_insert(0) += read as u64;
        let source = Arc::make_mut(&mut self.resources.document);
        source.discard_before(read);
        source.text_mut()
    }

    /// Notes that a save would spell the markup at `offset` in another way.
    #[inline(always)]
    pub(crate) fn note_spelling(&mut self, offset: usize) {
        // An entity's offsets are lower or higher by chance, and its reference has been noted.
        self.plain_from = self.plain_from.max(offset + 1);
    }

    /// Counts `len` bytes that an entity or a default, asked for at `offset`, adds to the input.
    pub(super) fn charge(&mut self, len: usize, offset: usize) -> Result<(), Fault> {
        let in_source = self.entities.frames.first().map_or(offset, |frame| frame.resume_at);
        let input = self.other_input + in_source as u64;
        let charged = self.amplification.charge(
            len + COST_OF_ADDING,
            input,
            "entities and default attributes",
        );
        charged.map_err(|limit| Fault::at(offset, limit))
    }

    /// The value of a stretch of `text` in which only line ends are special.
    pub(super) fn literal(
        &self,
        pool: &mut Pool,
        text: &str,
        range: Range<usize>,
    ) -> Result<Value, Fault> {
        let (line_ends, literal) = (self.line_ends(), &text[range.clone()]);
        if !self.is_in_entity() && line_ends.find(literal).is_none() {
            return Ok(Value { span: Span::new(range), flags: Flags::empty() });
        }
        let start = pool.text.len();
        line_ends.append(&mut pool.text, literal, '\n');
        pooled_value(pool, start, ValueKind::Text, range.start)
    }
}

impl Source for Input<'_> {
    type Place = TextPlace;
    type Mark = TextMark;

    const IN_POOL: Flags = Flags::POOLED;

    #[inline(always)]
    fn holder(cx: &Context<Self>, flags: Flags) -> &str {
        if flags.contains(Flags::POOLED) {
            &cx.pool.text
        } else {
            cx.source.resources.document.text()
        }
    }

    fn mark(cx: &Context<Self>, place: TextPlace, attribute: Option<&AttributeRecord>) -> TextMark {
        let (resources, tag) = (&cx.source.resources, place.start as usize);
        let spelled = match attribute {
            Some(attribute) if !place.origin.is_internal_entity() => {
                resources.of(place.origin).attribute_in(tag, cx.names().qualified(attribute.name))
            }
            _ => None,
        };
        resources.mark(place.origin, spelled.map_or(tag, |attribute| attribute.name.start))
    }

    fn locate(&self, mark: &TextMark) -> DOMLocator {
        self.resources.locate_mark(mark)
    }

    #[cfg(feature = "schema")]
    fn charge_for_default(&mut self, len: usize, tag: TextPlace) -> Result<(), DOMError> {
        self.charge(len, tag.start as usize).map_err(|fault| fault.into_parts().0)
    }

    fn reporter(&self) -> &Reporter<'_> {
        &self.reporter
    }

    fn dtd(&self) -> Option<&Arc<Dtd>> {
        self.dtd.as_ref()
    }

    fn version(&self) -> XmlVersion {
        self.version
    }

    fn is_standalone(&self) -> bool {
        self.standalone
    }

    #[cfg(feature = "schema")]
    fn base_of_hints(&self) -> Option<&str> {
        self.base_uri().map(|uri| &**uri)
    }

    fn after_space(&self, text: TextPlace) -> TextPlace {
        let holder = self.resources.of(text.origin).text().as_bytes();
        let spelled = holder.get(text.start as usize..text.end as usize).unwrap_or_default();
        let lead = spelled.iter().position(|&byte| !chars::is_space(byte)).unwrap_or(0);
        TextPlace { start: text.start + lead as u32, ..text }
    }
}

/// What has been appended to the pool's text since `start`, for markup at `offset`.
pub(super) fn pooled_value(
    pool: &mut Pool,
    start: usize,
    input: ValueKind,
    offset: usize,
) -> Result<Value, Fault> {
    if pool.text.len() > MAX_TEXT_LEN {
        return Err(Fault::at(
            offset,
            DOMError::limit("the expanded text passes the limit of 4 GiB for a tree"),
        ));
    }
    Ok(pool.value_from(start, input))
}
