//! The defaults in a tag that does not come from a parser.
//!
//! A schema judges a tag as a parser would find it: with the DTD's defaults, and without those
//! that an earlier validation added.

use crate::error::Outcome;
use crate::event::{Context, Dtd, Source, StartTag};
use crate::text::{AttributeRecord, Flags};

pub(super) fn is_earlier_default<S: Source>(
    cx: &Context<S>,
    tag: &StartTag<S::Place>,
    attribute: &AttributeRecord,
) -> bool {
    let names = cx.names();
    attribute.flags.contains(Flags::DEFAULTED)
        && !names.record(attribute.name).is_declaration()
        && !cx.source.dtd().is_some_and(|dtd| {
            dtd.has_default(names.qualified(tag.name), names.qualified(attribute.name))
        })
}

/// Adds the defaults of `dtd` that the tag lacks.
pub(super) fn add_defaults<S: Source>(
    cx: &mut Context<S>,
    tag: &StartTag<S::Place>,
    dtd: &Dtd,
) -> Outcome {
    let Some(element) = dtd.elements.get(cx.names().qualified(tag.name)) else { return Ok(()) };
    for (name, default) in element.ordinary_defaults() {
        if !cx.attributes(tag).iter().any(|it| cx.names().qualified(it.name) == name) {
            let name = cx.pool.names.level_1(name);
            cx.add_attribute(name, default, Flags::empty())?;
        }
    }
    Ok(())
}
