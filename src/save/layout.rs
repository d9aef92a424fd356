//! Which elements may be indented. That depends on content that has not been written when they
//! start, so one pass finds it out and the next tells the printer.

use crate::dom::{Slot, Store, TreeContext, TreeSource};
use crate::error::Outcome;
use crate::event::{Answer, Copied, Dtd, Event, Flow, Layout, Stage, StartTag, TextEvent, pass_on};
use crate::text::Atom;

/// The end of a chain that notes the layout of each element, in document order.
#[derive(Debug)]
pub(super) struct Survey {
    pub(super) layouts: Vec<Layout>,
    /// What is known so far of the innermost open element.
    innermost: Layout,
    /// For each open element, its position among the layouts and what was known of its parent.
    open: Vec<(u32, Layout)>,
    /// No stage before it needs the events of an element that holds only text.
    may_pass_over: bool,
    /// An element that holds only comments and instructions is indented too.
    indents_comments: bool,
}

impl Default for Survey {
    fn default() -> Self {
        let (layouts, open) = (Vec::with_capacity(256), Vec::with_capacity(16));
        Self {
            layouts,
            innermost: Layout::Mixed,
            open,
            may_pass_over: false,
            indents_comments: true,
        }
    }
}

impl Survey {
    /// For a chain with neither a filter nor a validator.
    pub(super) fn alone() -> Self {
        Self { may_pass_over: true, ..Self::default() }
    }

    /// To a schema, white space in an element without child elements is its value.
    pub(super) fn for_schema() -> Self {
        Self { indents_comments: false, ..Self::default() }
    }

    #[inline(always)]
    fn note_markup(&mut self) {
        if self.innermost == Layout::Unknown {
            self.innermost = Layout::Elements;
        }
    }
}

impl<'t> Stage<TreeSource<'t>> for Survey {
    #[inline(always)]
    fn wants_attributes(&self) -> bool {
        false
    }

    #[inline(always)]
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        self.note_markup();
        let position = self.layouts.len() as u32;
        // Without markup it stays so, since white space that is all of the content is data.
        self.layouts.push(Layout::Mixed);
        if self.may_pass_over && cx.source.store().holds_only_text(tag.place) {
            return Ok(Flow::PassOver);
        }
        self.open.push((position, self.innermost));
        self.innermost = Layout::Unknown;
        Ok(Flow::Enter)
    }

    #[inline(always)]
    fn end_element(&mut self, _: &mut TreeContext<'t>, _: Slot) -> Outcome {
        if let Some((position, outer)) = self.open.pop()
            && std::mem::replace(&mut self.innermost, outer) == Layout::Elements
        {
            self.layouts[position as usize] = Layout::Elements;
        }
        Ok(())
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut TreeContext<'t>, text: TextEvent<Slot>) -> Outcome {
        if self.innermost != Layout::Mixed && !cx.piece(text.value).is_all_space() {
            self.innermost = Layout::Mixed;
        }
        Ok(())
    }

    fn other(&mut self, _: &mut TreeContext<'t>, event: Event<'_>, _: Slot) -> Answer {
        match event {
            Event::Comment(_) | Event::Instruction { .. } if self.indents_comments => {
                self.note_markup()
            }
            Event::CdataSection(_) | Event::Reference { .. } => {
                self.innermost = Layout::Mixed;
                return Ok(Flow::PassOver);
            }
            _ => {}
        }
        Ok(Flow::Enter)
    }
}

/// The stage that gives each tag its layout, if the output is indented.
pub(super) struct AssignLayout<N> {
    surveyed: Option<std::vec::IntoIter<Layout>>,
    facts: Facts,
    pub(super) next: N,
}

/// What holds for a whole document, and so spares most of them a look at each tag.
#[derive(Clone, Copy, Debug, Default)]
struct Facts {
    /// Some name in it is `xml:space`.
    may_preserve_space: bool,
    /// Its DTD declares some element, or has a part that was not read.
    may_forbid_layout: bool,
}

impl<N> AssignLayout<N> {
    pub(super) fn new(store: &Store, surveyed: Option<Vec<Layout>>, next: N) -> Self {
        let facts = surveyed.as_ref().map_or_else(Facts::default, |_| Facts {
            may_preserve_space: store.names().find_atom("xml:space").is_some(),
            may_forbid_layout: store
                .dtd()
                .is_some_and(|dtd| !dtd.elements.is_empty() || dtd.has_unread_declarations),
        });
        Self { surveyed: surveyed.map(Vec::into_iter), facts, next }
    }
}

impl<'t, N: Stage<TreeSource<'t>>> Stage<TreeSource<'t>> for AssignLayout<N> {
    pass_on!(TreeSource<'t>, self.next: end_element, text, other);

    /// Indenting changes nothing in an element that holds only text.
    #[inline(always)]
    fn copy(&mut self, cx: &mut TreeContext<'t>, markup: &str, place: Slot) -> Copied<Slot> {
        if self.surveyed.is_some() && !cx.source.store().holds_only_text(place) {
            return Ok(None);
        }
        let copied = self.next.copy(cx, markup, place)?;
        if let (Some(surveyed), Some(_)) = (&mut self.surveyed, copied) {
            surveyed.next();
        }
        Ok(copied)
    }

    #[inline(always)]
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        if let Some(surveyed) = &mut self.surveyed {
            tag.layout = layout_of(cx, tag, surveyed.next().unwrap_or(Layout::Mixed), self.facts);
        }
        self.next.start_element(cx, tag)
    }
}

#[inline(always)]
fn layout_of(
    cx: &TreeContext<'_>,
    tag: &mut StartTag<Slot>,
    surveyed: Layout,
    facts: Facts,
) -> Layout {
    let Facts { may_preserve_space, may_forbid_layout } = facts;
    let may_be_forbidden = surveyed == Layout::Elements && may_forbid_layout;
    let mut is_usual =
        !(may_preserve_space && (tag.is_changed || tag.is_orphan)) && !may_be_forbidden;
    if may_preserve_space {
        is_usual &= cx.attributes(tag).iter().all(|it| cx.name(it.name).prefix != Atom::XML);
    }
    if is_usual { surveyed } else { tag.rarely(|tag| declared_layout(cx, tag, surveyed)) }
}

/// What `xml:space` and the DTD make of the layout that the content allows.
#[inline(never)]
fn declared_layout(cx: &TreeContext<'_>, tag: &StartTag<Slot>, surveyed: Layout) -> Layout {
    let (store, element) = (cx.source.store(), tag.place);
    let is_preserving = |slot| store.preserves_space(slot) == Some(true);
    let was_loaded_standalone = cx.source.is_standalone && store.source_range(element).is_some();
    let is_forbidden = |dtd: &Dtd| {
        dtd.forbids_layout(store.qualified_name(element), cx.source.is_standalone)
            || (was_loaded_standalone && store.may_forbid_first_space(element, dtd))
    };
    if is_preserving(element) || (tag.is_orphan && store.lineage(element).any(is_preserving)) {
        Layout::Preserved
    } else if surveyed == Layout::Elements && store.dtd().is_some_and(|dtd| is_forbidden(dtd)) {
        Layout::Mixed
    } else {
        surveyed
    }
}
