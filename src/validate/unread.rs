//! References to entities whose text is not known.

use crate::event::{Context, Source, ValueReference};
use crate::text::AttributeRecord;

/// The references in an attribute whose text is not known.
#[inline]
pub(super) fn unread_in<'c, S: Source>(
    cx: &'c Context<S>,
    attribute: &AttributeRecord,
) -> impl Iterator<Item = &'c ValueReference> + use<'c, S> {
    let is_internal = |name: &str| {
        let entity = cx.source.dtd().and_then(|dtd| dtd.entities.get(name));
        entity.is_some_and(|entity| entity.replacement.is_some())
    };
    cx.references_in(attribute).iter().filter(move |it| it.len == 0 && !is_internal(&it.name))
}
