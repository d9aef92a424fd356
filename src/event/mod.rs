//! The events that loading and saving share, and the stages that both put them through.

mod context;
mod dtd;
mod events;
mod faults;
mod fixup;
mod normalize;
mod normalizer;
mod rules;
mod scope;
mod stage;

pub(crate) use dtd::{
    AttributeDeclaration, AttributeType, ContentModel, Declared, DefaultValue, Dtd, ElementType,
    EntityDeclaration, ExternalId, NotationDeclaration, Occurrence, Origin, Particle, Presence,
    ValueReference,
};
pub(crate) use events::{Event, Expansion, Flow, Layout, StartTag, TextEvent};
pub(crate) use faults::Faults;
pub(crate) use fixup::{FixNamespaces, Fixup};
pub(crate) use normalize::Normalize;
pub(crate) use rules::{ApplyRules, ContentRules, Defaults};
pub(crate) use scope::{Binding, Scope};
pub(crate) use stage::{Answer, Context, Copied, Discard, Source, Stage, Via, pass_on};
