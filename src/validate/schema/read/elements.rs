//! Element declarations and their substitution groups (section 3.3).

use std::sync::Arc;

use super::builder::{Builder, COST_OF_KEEPING, ElementDraft};
use super::simple::any_simple_type;
use super::site::{Site, Space};
use crate::validate::schema::components::{ANY_TYPE, Content, Element, Ways};
use crate::validate::schema::content::{ElementId, Particle};

impl<'s> Builder<'s> {
    /// The id of the element that `site` declares, which may not have been built yet.
    pub(super) fn element_id(&mut self, site: Site<'s>) -> ElementId {
        *self.element_ids.entry(site.key()).or_insert_with(|| {
            self.out.elements.push(Element::default());
            self.element_drafts.push(ElementDraft { site, is_built: false });
            self.out.elements.len() - 1
        })
    }

    pub(super) fn local_element(&mut self, site: Site<'s>) -> Option<ElementId> {
        self.check_reference(site, "src-element.2", &["minOccurs", "maxOccurs"]);
        if site.get("ref").is_none() {
            return Some(self.declare_element(site));
        }
        let global = self.referent(site, Space::Element)?;
        self.global_element(global)
    }

    pub(super) fn global_element(&mut self, site: Site<'s>) -> Option<ElementId> {
        let id = self.element_id(site);
        if self.element_drafts[id].is_built {
            return Some(id);
        }
        self.nested(site, "e-props-correct.6", |this| this.declare_element(site))
    }

    fn declare_element(&mut self, site: Site<'s>) -> ElementId {
        let head = site.get("substitutionGroup").and_then(|head| {
            let name = self.expand(site, head)?;
            let head = self.definition(site, Space::Element, name)?;
            self.global_element(head)
        });
        let type_id = self.given_type(site, "type", "src-element.3");
        let element = Element {
            name: self.declared_name(site, "elementFormDefault"),
            type_id: type_id
                .or(head.map(|head| self.out.elements[head].type_id))
                .unwrap_or(ANY_TYPE),
            preset: None,
            is_nillable: site.node.flag("nillable") == Some(true),
            is_abstract: site.node.flag("abstract") == Some(true),
            blocks: site.ways("block", "blockDefault") - Ways::LIST - Ways::UNION,
            finals: site.ways("final", "finalDefault"),
            head,
            substitutes: Vec::new(),
            constraints: self.constraints_of(site),
        };
        let id = self.element_id(site);
        self.out.elements[id] = element;
        self.element_drafts[id].is_built = true;
        id
    }

    /// Does what needs the element's type to have been built.
    pub(super) fn finish_element(&mut self, id: ElementId) {
        let site = self.element_drafts[id].site;
        let Element { type_id, head, .. } = self.out.elements[id];
        let datatype = match &self.out.types[type_id].content {
            Content::Simple(datatype) => Some(Arc::clone(datatype)),
            Content::Mixed
                if self.drafts[type_id].particle.as_ref().is_some_and(Particle::is_emptiable) =>
            {
                Some(any_simple_type())
            }
            _ => None,
        };
        if let Some(datatype) = datatype {
            self.check_notation_is_listed(site, &datatype);
            self.out.elements[id].preset =
                self.preset(site, &datatype, "e-props-correct.2").map(Box::new);
        } else if site.get("default").or(site.get("fixed")).is_some() {
            self.fault(
                site,
                "cos-valid-default.2",
                "only an element that can hold just text may have a default or a fixed value",
            );
        }
        if let Some(head) = head.map(|head| &self.out.elements[head])
            && !self.out.derives(type_id, head.type_id, head.finals)
        {
            let message = format!(
                "the type does not derive from that of {} in a way that its `final` allows",
                self.shown(head.name)
            );
            self.fault(site, "e-props-correct.4", message);
        }
        let mut next = head;
        while let Some(head) = next
            && self.spend(COST_OF_KEEPING)
        {
            if self.may_substitute(id, head) {
                self.out.elements[head].substitutes.push(id);
            }
            next = self.out.elements[head].head;
        }
    }

    /// "Substitution Group OK (Transitive)"
    fn may_substitute(&self, member: ElementId, head: ElementId) -> bool {
        let (own_type, head) = (self.out.elements[member].type_id, &self.out.elements[head]);
        let between = self.out.lineage(own_type).take_while(|&it| it != head.type_id).skip(1);
        let blocked = between
            .chain([head.type_id])
            .fold(head.blocks, |all, it| all | self.out.types[it].blocks);
        !head.blocks.contains(Ways::SUBSTITUTION)
            && self.out.derives(own_type, head.type_id, blocked)
    }
}
