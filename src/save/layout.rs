//! Which elements may be indented. That depends on content that has not been written when they
//! start, so one pass finds it out and the next tells the printer.

use crate::dom::{Slot, TreeContext, TreeSource};
use crate::error::Outcome;
use crate::event::{Answer, Dtd, Event, Flow, Layout, Stage, StartTag, TextEvent, pass_on};
use crate::text::Atom;

/// The end of a chain that notes the layout of each element, in document order.
#[derive(Debug)]
pub(super) struct Survey {
    pub(super) layouts: Vec<Layout>,
    /// The positions of the open elements among the layouts.
    open: Vec<usize>,
}

impl Default for Survey {
    fn default() -> Self {
        Self { layouts: Vec::with_capacity(256), open: Vec::with_capacity(16) }
    }
}

impl Survey {
    #[inline(always)]
    fn innermost(&mut self) -> Option<&mut Layout> {
        self.layouts.get_mut(*self.open.last()?)
    }

    #[inline(always)]
    fn note_markup(&mut self) {
        if let Some(layout @ Layout::Unknown) = self.innermost() {
            *layout = Layout::Elements;
        }
    }
}

impl<'t> Stage<TreeSource<'t>> for Survey {
    #[inline(always)]
    fn start_element(&mut self, _: &mut TreeContext<'t>, _: &mut StartTag<Slot>) -> Answer {
        self.note_markup();
        self.open.push(self.layouts.len());
        self.layouts.push(Layout::Unknown);
        Ok(Flow::Enter)
    }

    #[inline(always)]
    fn end_element(&mut self, _: &mut TreeContext<'t>, _: Slot) -> Outcome {
        // White space that is all of the content is data.
        if let Some(layout @ Layout::Unknown) = self.innermost() {
            *layout = Layout::Mixed;
        }
        self.open.pop();
        Ok(())
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut TreeContext<'t>, text: TextEvent<Slot>) -> Outcome {
        if let Some(layout @ (Layout::Unknown | Layout::Elements)) = self.innermost()
            && !cx.piece(text.value).is_all_space()
        {
            *layout = Layout::Mixed;
        }
        Ok(())
    }

    fn other(&mut self, _: &mut TreeContext<'t>, event: Event<'_>, _: Slot) -> Answer {
        match event {
            Event::Comment(_) | Event::Instruction { .. } => self.note_markup(),
            Event::CdataSection(_) | Event::Reference { .. } => {
                self.innermost().into_iter().for_each(|layout| *layout = Layout::Mixed);
                return Ok(Flow::PassOver);
            }
            _ => {}
        }
        Ok(Flow::Enter)
    }
}

/// The stage that gives each tag its layout, if the output is indented.
pub(super) struct AssignLayout<N> {
    pub(super) surveyed: Option<std::vec::IntoIter<Layout>>,
    pub(super) next: N,
}

impl<'t, N: Stage<TreeSource<'t>>> Stage<TreeSource<'t>> for AssignLayout<N> {
    pass_on!(TreeSource<'t>, self.next: end_element, text, other, copy);

    #[inline(always)]
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        if let Some(surveyed) = &mut self.surveyed {
            tag.layout = layout_of(cx, tag, surveyed.next().unwrap_or(Layout::Mixed));
        }
        self.next.start_element(cx, tag)
    }
}

#[inline(always)]
fn layout_of(cx: &TreeContext<'_>, tag: &mut StartTag<Slot>, surveyed: Layout) -> Layout {
    let may_be_forbidden =
        surveyed == Layout::Elements && cx.source.store().latest_doctype.is_some();
    let mut is_usual = !tag.is_changed && !tag.is_orphan && !may_be_forbidden;
    for attribute in cx.attributes(tag) {
        is_usual &= cx.names().record(attribute.name).prefix != Atom::XML;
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
