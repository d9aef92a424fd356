//! Element declarations, their substitution groups and their identity constraints (sections 3.3 and 3.11).

use std::sync::Arc;

use super::builder::{Builder, COST_OF_KEEPING, Site, Space};
use super::simple::any_simple_type;
use crate::validate::schema::components::{
    ANY_TYPE, Constraint, ConstraintId, ConstraintKind, Content, Element, Ways,
};
use crate::validate::schema::content::{ElementId, Particle};
use crate::validate::schema::paths::{NameTest, Path};
use crate::validate::words::Quoted;

impl<'s> Builder<'s> {
    pub(super) fn local_element(&mut self, site: Site<'s>) -> Option<ElementId> {
        self.check_reference(site, "src-element.2", &["minOccurs", "maxOccurs"]);
        if site.get("ref").is_none() {
            return Some(self.declare_element(site));
        }
        let global = self.referent(site, Space::Element)?;
        self.global_element(global)
    }

    pub(super) fn global_element(&mut self, site: Site<'s>) -> Option<ElementId> {
        if let Some(&id) = self.element_ids.get(&site.key()) {
            return Some(id);
        }
        let id = self.nested(site, "e-props-correct.6", |this| this.declare_element(site))?;
        self.element_ids.insert(site.key(), id);
        Some(id)
    }

    fn declare_element(&mut self, site: Site<'s>) -> ElementId {
        let head = site.get("substitutionGroup").and_then(|head| {
            let name = self.expand(site, head)?;
            let head = self.definition(site, Space::Element, name)?;
            self.global_element(head)
        });
        let type_id = self.given_type(site, "type", "src-element.3");
        let constraints =
            site.children().filter(|child| matches!(child.node.tag, "unique" | "key" | "keyref"));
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
            constraints: constraints.map(|child| self.constraint(child)).collect(),
        };
        self.out.elements.push(element);
        self.element_sites.push(site);
        self.out.elements.len() - 1
    }

    /// Does what needs the element's type to have been built.
    pub(super) fn finish_element(&mut self, id: ElementId) {
        let site = self.element_sites[id];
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
            self.out.elements[id].preset = self.preset(site, &datatype, "e-props-correct.2");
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

    fn constraint(&mut self, site: Site<'s>) -> ConstraintId {
        let (id, name) = (self.out.constraints.len(), self.name_of(site));
        if let Some(other) = self.constraint_ids.insert(name, id) {
            let message = format!("two identity constraints are named {}", self.shown(name));
            self.clash(site, self.constraint_sites[other], "sch-props-correct.2", message);
        }
        let mut paths = site
            .children()
            .map(|child| (child.get("xpath").unwrap_or_default().to_owned(), self.paths(child)));
        let selector = paths.next().map(|(_, paths)| paths).unwrap_or_default();
        let fields: Vec<_> = paths.collect();
        for (index, path) in selector.iter().enumerate() {
            let last = path.steps.last().and_then(|step| step.local);
            self.out.selectors.entry(last).or_default().push((id, index));
        }
        let reach = fields.iter().flat_map(|(_, paths)| paths).map(Path::reach).max().unwrap_or(0);
        let kind =
            if site.node.tag == "key" { ConstraintKind::Key } else { ConstraintKind::Unique };
        self.out.constraints.push(Constraint { name, kind, selector, fields, reach });
        self.constraint_sites.push(site);
        id
    }

    fn paths(&mut self, site: Site<'s>) -> Vec<Path> {
        let (text, symbols) = (site.get("xpath").unwrap_or_default(), &mut self.out.symbols);
        let paths = Path::parse_union(text, &mut |prefix, local| {
            let namespace = if prefix.is_empty() { "" } else { site.node.namespace_of(prefix)? };
            Some(NameTest {
                namespace: Some(symbols.intern(namespace)),
                local: local.map(|it| symbols.intern(it)),
            })
        });
        let is_field = site.node.tag == "field";
        paths
            .filter(|paths| is_field || paths.iter().all(|path| path.attribute.is_none()))
            .unwrap_or_else(|| {
                let message = format!(
                    "{} is not a path that a `{}` may have, or has an undeclared prefix",
                    Quoted(text),
                    site.node.tag
                );
                self.fault(
                    site,
                    if is_field { "c-fields-xpaths" } else { "c-selector-xpath" },
                    message,
                );
                Vec::new()
            })
    }

    /// Finds the key of a `keyref`.
    pub(super) fn finish_constraint(&mut self, id: ConstraintId) {
        let site = self.constraint_sites[id];
        let Some(name) = site.get("refer").and_then(|refer| self.expand(site, refer)) else {
            return;
        };
        match self.constraint_ids.get(&name) {
            Some(&key) if self.constraint_sites[key].node.tag != "keyref" => {
                if self.out.constraints[key].fields.len() != self.out.constraints[id].fields.len() {
                    self.fault(
                        site,
                        "c-props-correct.2",
                        format!("it needs as many fields as {} has", self.shown(name)),
                    );
                }
                self.out.constraints[id].kind = ConstraintKind::Keyref(key);
            }
            _ => self.report_missing(site, "key", name),
        }
    }
}
