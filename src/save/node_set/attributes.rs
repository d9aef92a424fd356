//! The attributes to write, with those from ancestors that are left out (section 2.4).

use std::borrow::Cow;

use super::subset::{CanonicalMethod, Subset};
use super::uri::join;
use crate::dom::Slot;
use crate::text::XML_NAMESPACE;

pub(super) struct Attribute<'a> {
    pub(super) slot: Slot,
    pub(super) value: Cow<'a, str>,
}

pub(super) fn attributes_to_write<'a>(
    subset: &Subset<'a>,
    element: u32,
    method: CanonicalMethod,
) -> Vec<Attribute<'a>> {
    let store = subset.store;
    let chosen = attributes_of(subset, element).filter(|&(number, _)| subset.has(number));
    let mut all: Vec<_> =
        chosen.map(|(_, slot)| Attribute { slot, value: store.value(slot).into() }).collect();
    let is_orphan = !subset.has(subset.outline.parents[element as usize]);
    if subset.has(element) && is_orphan && method != CanonicalMethod::Exclusive {
        inherit(subset, element, method, &mut all);
        if method == CanonicalMethod::V1_1 {
            fix_base(subset, element, &mut all);
        }
    }
    all.sort_by_key(|attribute| {
        let (names, name) = (store.names(), store.name(attribute.slot));
        let namespace =
            if names.prefix(name) == "xml" { XML_NAMESPACE } else { names.namespace(name) };
        (namespace, names.local(name))
    });
    all
}

/// The numbers and slots of an element's attributes, whether they are in the set or not.
fn attributes_of(subset: &Subset<'_>, element: u32) -> impl Iterator<Item = (u32, Slot)> {
    let numbers = element + 1..subset.outline.content_starts[element as usize];
    let all = numbers.map(|number| (number, subset.outline.slots[number as usize]));
    all.filter(|&(_, slot)| !subset.store.is_entity_base(slot))
}

fn inherit<'a>(
    subset: &Subset<'a>,
    element: u32,
    method: CanonicalMethod,
    all: &mut Vec<Attribute<'a>>,
) {
    let store = subset.store;
    let is_inherited = |name: &str| match method {
        CanonicalMethod::V1_1 => matches!(name, "xml:lang" | "xml:space"),
        _ => name.starts_with("xml:"),
    };
    let mut seen: Vec<_> =
        attributes_of(subset, element).map(|it| store.qualified_name(it.1)).collect();
    for (_, slot) in subset.ancestors(element).flat_map(|it| attributes_of(subset, it)) {
        let name = store.qualified_name(slot);
        if is_inherited(name) && !seen.contains(&name) {
            seen.push(name);
            all.push(Attribute { slot, value: store.value(slot).into() });
        }
    }
}

/// Resolves the element's `xml:base` against those of the ancestors that are left out just above it.
fn fix_base<'a>(subset: &Subset<'a>, element: u32, all: &mut Vec<Attribute<'a>>) {
    let store = subset.store;
    let is_base = |slot: Slot| store.qualified_name(slot) == "xml:base";
    let base_of = |holder| attributes_of(subset, holder).map(|it| it.1).find(|&it| is_base(it));
    let omitted = subset.ancestors(element).take_while(|&ancestor| !subset.has(ancestor));
    // The W3C's interoperability cases count the element's own even if it is not in the set.
    let bases: Vec<Slot> = std::iter::once(element).chain(omitted).filter_map(base_of).collect();
    let Some(&slot) = bases.first() else { return };
    if base_of(element) == bases.last().copied() && all.iter().any(|it| it.slot == slot) {
        return;
    }
    let values = bases.iter().map(|&base| Cow::from(store.value(base)));
    let value = values.reduce(|inner, outer| join(&outer, &inner).into()).unwrap_or_default();
    all.retain(|attribute| !is_base(attribute.slot));
    if !value.is_empty() {
        all.push(Attribute { slot, value });
    }
}
