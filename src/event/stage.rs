//! The events of a document, and the seam at which one stage hands them to the next.

use std::ops::DerefMut;
use std::sync::Arc;

use super::context::{Context, Source};
use super::dtd::Dtd;
use crate::error::{DOMError, Outcome};
use crate::text::{NameId, Value, rarely};

/// A step in a chain. It may change an event, drop it or add others before it passes it on.
///
/// A stage is generic over the next one, so a chain compiles to one loop. The three events that
/// make up most of a document have methods of their own. The default methods end the chain.
pub(crate) trait Stage<S: Source> {
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        let _ = (cx, tag);
        Ok(Flow::Enter)
    }

    fn end_element(&mut self, cx: &mut Context<S>, place: S::Place) -> Outcome {
        let _ = (cx, place);
        Ok(())
    }

    fn text(&mut self, cx: &mut Context<S>, text: TextEvent<S::Place>) -> Outcome {
        let _ = (cx, text);
        Ok(())
    }

    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, place: S::Place) -> Answer {
        let _ = (cx, event, place);
        Ok(Flow::Enter)
    }

    /// Offers the source text of an unedited element in place of its events. Gives the last of
    /// the siblings that were copied, or `None` if a stage needs the events.
    fn copy(&mut self, cx: &mut Context<S>, markup: &str, place: S::Place) -> Copied<S::Place> {
        let _ = (cx, markup, place);
        Ok(None)
    }

    /// Asks the source to send nothing more for now.
    #[inline(always)]
    fn wants_pause(&self) -> bool {
        false
    }
}

pub(crate) type Answer = Result<Flow, DOMError>;
pub(crate) type Copied<P> = Result<Option<P>, DOMError>;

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
    pub(crate) layout: Layout,
}

impl<P: Copy> StartTag<P> {
    /// Runs a step that few tags need. It works on a copy, so that the tag can stay in registers.
    #[inline(always)]
    pub(crate) fn rarely<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        rarely();
        let mut copy = *self;
        let result = step(&mut copy);
        *self = copy;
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

/// Implements the named methods of `Stage<$source>` by calling those of a field.
macro_rules! pass_on {
    ($source:ty, self$(.$next:tt)?: $($method:ident),*) => {
        pass_on!(@each $source, ($(.$next)?), $($method),*);
    };
    (@each $source:ty, $next:tt, $($method:ident),*) => {
        $(pass_on!(@$method $source, $next);)*
    };
    (@start_element $source:ty, $next:tt) => {
        pass_on!(@define $source, $next, start_element -> $crate::event::Answer,
            tag: &mut $crate::event::StartTag<<$source as $crate::event::Source>::Place>);
    };
    (@end_element $source:ty, $next:tt) => {
        pass_on!(@define $source, $next, end_element -> $crate::error::Outcome,
            place: <$source as $crate::event::Source>::Place);
    };
    (@text $source:ty, $next:tt) => {
        pass_on!(@define $source, $next, text -> $crate::error::Outcome,
            text: $crate::event::TextEvent<<$source as $crate::event::Source>::Place>);
    };
    (@other $source:ty, $next:tt) => {
        pass_on!(@define $source, $next, other -> $crate::event::Answer,
            event: $crate::event::Event<'_>, place: <$source as $crate::event::Source>::Place);
    };
    (@copy $source:ty, $next:tt) => {
        pass_on!(@define $source, $next,
            copy -> $crate::event::Copied<<$source as $crate::event::Source>::Place>,
            markup: &str, place: <$source as $crate::event::Source>::Place);
    };
    (@wants_pause $source:ty, ($($next:tt)*)) => {
        #[inline(always)]
        fn wants_pause(&self) -> bool {
            self$($next)*.wants_pause()
        }
    };
    (@define $source:ty, ($($next:tt)*), $method:ident -> $result:ty, $($name:ident: $type:ty),*) => {
        #[inline(always)]
        fn $method(&mut self, cx: &mut $crate::event::Context<$source>, $($name: $type),*) -> $result {
            self$($next)*.$method(cx, $($name),*)
        }
    };
}
pub(crate) use pass_on;

/// A stage that another chain borrows, or whose type is chosen at run time.
pub(crate) struct Via<P>(pub(crate) P);

impl<S: Source, P: DerefMut<Target: Stage<S>>> Stage<S> for Via<P> {
    pass_on!(S, self.0: start_element, end_element, text, other, copy, wants_pause);
}

/// The end of a chain that only checks.
pub(crate) struct Discard;

impl<S: Source> Stage<S> for Discard {}
