//! The events of a document.

use std::sync::Arc;

use super::dtd::Dtd;
use crate::text::{NameId, Value, rarely};

/// What is to follow the start of an element or of an entity reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    Enter,
    /// Neither its content nor its end. Only a tree can pass over them.
    PassOver,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StartTag<P> {
    pub(crate) name: NameId,
    /// Its attributes are those of the context's pool from this index on.
    pub(crate) first_attribute: usize,
    pub(crate) place: P,
    /// A stage has changed its name or its attributes.
    pub(crate) is_changed: bool,
    /// It is in a tree whose output lacks its parent element.
    pub(crate) is_orphan: bool,
    /// It was read out of context, so a name without a namespace takes that of its prefix here.
    pub(crate) is_unbound: bool,
    /// Some attribute of a tree may refer to an entity that was not read.
    pub(crate) has_references: bool,
    pub(crate) layout: Layout,
}

impl<P: Copy> StartTag<P> {
    /// Runs a step that few tags need. It works on a copy, so that the tag can stay in registers.
    /// The step can change only its name and `is_changed`.
    #[inline(always)]
    pub(crate) fn rarely<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        rarely();
        let mut copy = *self;
        let result = step(&mut copy);
        self.name = copy.name;
        self.is_changed = copy.is_changed;
        result
    }

    #[inline(always)]
    pub(crate) fn new(name: NameId, first_attribute: usize, place: P) -> Self {
        Self {
            name,
            first_attribute,
            place,
            is_changed: false,
            is_orphan: false,
            is_unbound: false,
            has_references: false,
            layout: Layout::Unknown,
        }
    }
}

/// What is known, when an element starts, of the white space in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// It is taken for `Elements` until text shows up.
    Unknown,
    /// The element holds markup, and the white space between that is only layout.
    Elements,
    /// The element holds text, perhaps with markup in it.
    Mixed,
    /// White space matters, here and in all descendants.
    Preserved,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TextEvent<P> {
    pub(crate) value: Value,
    pub(crate) place: P,
    /// More text may follow at once, also because a stage leaves out what stands between.
    pub(crate) may_continue: bool,
}

/// The events other than tags and text.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'e> {
    Doctype(&'e Arc<Dtd>),
    CdataSection(Value),
    Comment(Value),
    Instruction {
        target: NameId,
        data: Value,
    },
    Reference {
        name: NameId,
        expansion: Expansion,
    },
    EndReference,
    /// A stage has left out the node at this place.
    LeftOut,
    /// A stage has left out markup but none of its content: the bounds of an entity, or those of
    /// an empty CDATA section.
    Unwrapped,
    /// The source has no more events.
    End,
}

/// What is known of the text of an entity. If it is known, its events and `EndReference` follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expansion {
    Unknown,
    Follows,
    /// A tree knows beforehand that there are no events in it.
    Empty,
}
