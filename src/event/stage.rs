//! The seam at which one stage hands events to the next.
//!
//! `Stage`, `Source` and `Context` are defined together because a stage is given a context, a
//! context holds a source, and a source sends to a stage.

use std::ops::DerefMut;
use std::sync::Arc;

use foldhash::HashMap;

use super::dtd::{Dtd, ValueReference};
use super::events::{Event, Flow, StartTag, TextEvent};
use super::scope::Scope;
use crate::error::{DOMError, DOMLocator, Outcome, Reporter};
use crate::text::{Atom, AttributeRecord, Flags, NameId, NameRecord, Pool, Value, XmlVersion};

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

    /// `false` lets the source send start tags without their attributes.
    #[inline(always)]
    fn wants_attributes(&self) -> bool {
        true
    }

    /// Asks the source to send nothing more for now.
    #[inline(always)]
    fn wants_pause(&self) -> bool {
        false
    }
}

pub(crate) type Answer = Result<Flow, DOMError>;
pub(crate) type Copied<P> = Result<Option<P>, DOMError>;

/// Where events come from: a text that is being read, or a tree.
pub(crate) trait Source: Sized {
    /// Where an event stands. It is good until the source has sent all that is waiting.
    type Place: Copy;
    /// A place that stays good, and is small enough to keep for every ID and key.
    type Mark: Clone;

    /// The flag of a value that lies in the text of the context's pool.
    const IN_POOL: Flags;

    /// The text that holds a value with these flags.
    fn holder(cx: &Context<Self>, flags: Flags) -> &str;

    /// The parts of a name in an event.
    #[inline(always)]
    fn name(cx: &Context<Self>, name: NameId) -> &NameRecord {
        cx.pool.names.record(name)
    }

    /// The place of an event, or of one attribute of a start tag.
    fn mark(
        cx: &Context<Self>,
        place: Self::Place,
        attribute: Option<&AttributeRecord>,
    ) -> Self::Mark;

    fn locate(&self, mark: &Self::Mark) -> DOMLocator;

    fn reporter(&self) -> &Reporter<'_>;

    fn dtd(&self) -> Option<&Arc<Dtd>>;

    fn version(&self) -> XmlVersion;

    fn is_standalone(&self) -> bool;

    /// What the address of a schema in the present tag is relative to.
    #[cfg(feature = "schema")]
    fn base_of_hints(&self) -> Option<&str>;

    /// Counts `len` bytes that a schema's default adds to a start tag. The error has no location.
    #[cfg(feature = "schema")]
    fn charge_for_default(&mut self, len: usize, tag: Self::Place) -> Outcome {
        let _ = (len, tag);
        Ok(())
    }

    /// Tells the handler of a located error, and gives it back if the work must stop.
    fn report(cx: &Context<Self>, error: DOMError) -> Outcome {
        cx.source.reporter().report(error)
    }

    /// The place of the first character of a text that is not white space.
    fn after_space(&self, text: Self::Place) -> Self::Place {
        text
    }

    /// Whether a scan of all the source's text has shown a value to be fully normalized.
    fn is_known_normalized(&self, value: Value) -> bool {
        let _ = value;
        false
    }

    /// Whether some text may start with a character that composes with the text before it.
    fn may_compose_across_texts(&self) -> bool {
        true
    }

    /// Whether a parser finds a character reference in this white space.
    fn has_character_reference(cx: &Context<Self>, text: TextEvent<Self::Place>) -> bool {
        let _ = cx;
        text.value.flags.contains(Flags::HAS_REFERENCES)
    }

    /// Sends the content of a reference that was passed over, as a parser would find it.
    fn send_expansion(
        cx: &mut Context<Self>,
        at: Self::Place,
        to: &mut dyn Stage<Self>,
    ) -> Outcome {
        let _ = (cx, at, to);
        Ok(())
    }
}

/// What all stages of a chain share.
pub(crate) struct Context<S> {
    pub(crate) source: S,
    pub(crate) pool: Box<Pool>,
    /// The namespaces in scope: in the text that is read, or in the output that is written.
    pub(crate) scope: Scope,
    /// The entity references in the attributes that have the flag `HAS_CHILDREN`, by their keys.
    pub(crate) references: HashMap<u32, Vec<ValueReference>>,
    /// Grows whenever the ids of names change their meaning, as they do in an endless stream.
    pub(crate) name_epoch: u64,
    /// What prefixes mean around a subtree that is written alone, for the Level 1 names in it.
    pub(crate) outer_bindings: HashMap<Atom, Atom>,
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
    (@wants_attributes $source:ty, ($($next:tt)*)) => {
        #[inline(always)]
        fn wants_attributes(&self) -> bool {
            self$($next)*.wants_attributes()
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
