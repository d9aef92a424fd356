//! What an element gets from the ancestors that the output lacks.

use foldhash::HashSet;

use crate::config::{DOMConfiguration, parameter};
use crate::dom::{Slot, TreeContext, TreeSource, add_attribute_of_tree};
use crate::error::Outcome;
use crate::event::{Answer, Stage, StartTag, pass_on};
use crate::text::{Atom, Flags};

#[derive(Clone, Copy, Debug)]
pub(super) struct Inheritance {
    /// All declarations in scope, not only those that its names need.
    declarations: bool,
    /// `xml:lang` and the like (Canonical XML 2.4).
    xml_attributes: bool,
}

impl Inheritance {
    pub(super) fn of(config: &DOMConfiguration<'_>) -> Self {
        let is_canonical = config.get(parameter::CANONICAL_FORM);
        Self {
            declarations: (is_canonical || config.get(parameter::IN_SCOPE_NAMESPACES))
                && config.get(parameter::NAMESPACES),
            xml_attributes: is_canonical && !config.get(parameter::EXCLUSIVE_CANONICAL_FORM),
        }
    }

    #[inline(never)]
    fn apply(self, cx: &mut TreeContext<'_>, tag: &mut StartTag<Slot>) -> Outcome {
        let (store, element) = (cx.source.store(), tag.place);
        let Some(parent) = store.parent(element) else { return Ok(()) };
        if self.xml_attributes {
            inherit_xml_attributes(cx, element);
        }
        if self.declarations {
            return inherit_declarations(cx, tag, parent);
        } else if element == cx.source.root && store.names().has_unchecked_names() {
            for (prefix, namespace) in store.namespaces_in_scope(parent) {
                cx.outer_bindings.insert(cx.pool.names.atom(prefix), cx.pool.names.atom(namespace));
            }
        }
        Ok(())
    }
}

fn inherit_xml_attributes(cx: &mut TreeContext<'_>, element: Slot) {
    let (store, mut seen) = (cx.source.store(), HashSet::default());
    for holder in store.lineage(element) {
        for attribute in store.attributes(holder).filter(|&it| !store.is_entity_base(it)) {
            let name = store.names().record(store.name(attribute));
            if name.prefix == Atom::XML && seen.insert(name.qualified) && holder != element {
                add_attribute_of_tree(cx, attribute);
            }
        }
    }
}

fn inherit_declarations(cx: &mut TreeContext<'_>, tag: &StartTag<Slot>, parent: Slot) -> Outcome {
    let own_name = *cx.names().record(tag.name);
    let declared =
        cx.attributes(tag).iter().filter_map(|it| cx.names().record(it.name).declared_prefix());
    let declared: HashSet<Atom> = declared.collect();
    for (prefix, namespace) in cx.source.store().namespaces_in_scope(parent) {
        let (prefix, namespace) = (cx.pool.names.atom(prefix), cx.pool.names.atom(namespace));
        let is_overruled =
            !own_name.level_1 && own_name.prefix == prefix && own_name.namespace != namespace;
        if !is_overruled && !declared.contains(&prefix) {
            cx.add_declaration(prefix, namespace, Flags::DEFAULTED)?;
        }
    }
    Ok(())
}

pub(super) struct Inherit<N> {
    pub(super) inheritance: Inheritance,
    pub(super) next: N,
}

impl<'t, N: Stage<TreeSource<'t>>> Stage<TreeSource<'t>> for Inherit<N> {
    pass_on!(TreeSource<'t>, self.next: end_element, text, other, copy);

    #[inline(always)]
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        if tag.is_orphan {
            tag.rarely(|tag| self.inheritance.apply(cx, tag))?;
            tag.has_references = !cx.references.is_empty();
        }
        self.next.start_element(cx, tag)
    }
}
