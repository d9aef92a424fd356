//! The steps of a compilation, and the constraints that need all components.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::builder::{Builder, COST_OF_KEEPING, Draft, Site, Space, WORK_LIMIT};
use super::restriction::Restriction;
use super::sources::{Sources, Unit};
use crate::error::{DOMError, ErrorKind, Severity};
use crate::validate::schema::allowance::Allowance;
use crate::validate::schema::components::{ANY_TYPE, Components, Content, Type, TypeId, Ways};
use crate::validate::schema::content::{
    Compositor, Group, Leaf, Model, Particle, Substitutes, Term, UNBOUNDED,
};
use crate::validate::schema::datatypes::builtin_datatypes;
use crate::validate::schema::names::{Name, Symbol};
use crate::validate::schema::wildcard::{Namespaces, Processing, Wildcard};
use crate::validate::words::Quoted;

fn has_error(errors: &[DOMError]) -> bool {
    errors.iter().any(|error| error.severity() > Severity::Warning)
}

impl Sources<'_> {
    /// The components, unless there is an error; and all errors and warnings.
    pub(crate) fn compile(mut self) -> (Option<Components>, Vec<DOMError>) {
        let failure = self.add_builtins().err();
        self.errors.extend(failure);
        if has_error(&self.errors) {
            return (None, self.errors);
        }
        let mut builder = Builder {
            out: Components {
                symbols: self.symbols,
                types: Vec::new(),
                elements: Vec::new(),
                constraints: Vec::new(),
                global_types: HashMap::default(),
                global_elements: HashMap::default(),
                global_attributes: HashMap::default(),
                selectors: HashMap::default(),
                unread: self.unread,
            },
            errors: self.errors,
            budget: WORK_LIMIT,
            allowance: Allowance::default(),
            definitions: HashMap::default(),
            replaced: HashMap::default(),
            in_progress: Vec::new(),
            type_ids: HashMap::default(),
            drafts: Vec::new(),
            element_ids: HashMap::default(),
            element_sites: Vec::new(),
            groups: HashMap::default(),
            attribute_sets: HashMap::default(),
            attributes: HashMap::default(),
            constraint_ids: HashMap::default(),
            constraint_sites: Vec::new(),
            origins: Vec::new(),
        };
        builder.run(&self.units, self.allows_ambiguity);
        if builder.budget == 0
            && !builder.errors.iter().any(|error| error.kind() == ErrorKind::Limit)
        {
            builder.errors.push(DOMError::limit(format!(
                "the schema passes the limit of {WORK_LIMIT} steps to compile it"
            )));
        }
        ((!has_error(&builder.errors)).then_some(builder.out), builder.errors)
    }
}

impl<'s> Builder<'s> {
    fn run(&mut self, units: &'s [Unit], allows_ambiguity: bool) {
        self.add_builtin_types();
        let mut globals = self.list_definitions(units);
        let redefinitions = self.apply_redefinitions(units);
        globals.extend(&redefinitions);
        globals.into_iter().for_each(|site| self.build_global(site));
        // Building a type may add the anonymous types of its elements.
        let mut next = 0;
        while next < self.drafts.len() {
            self.built(next);
            next += 1;
        }
        (0..self.out.constraints.len()).for_each(|id| self.finish_constraint(id));
        // What follows would mostly echo the faults that there are.
        if has_error(&self.errors) || self.budget == 0 {
            return;
        }
        (0..self.out.elements.len()).for_each(|id| self.finish_element(id));
        redefinitions.into_iter().for_each(|site| self.check_redefinition(site));
        let substitutes: Vec<Substitutes> = (0..self.out.elements.len())
            .map(|id| {
                let members = std::iter::once(&id).chain(&self.out.elements[id].substitutes);
                members.map(|&member| (self.out.elements[member].name, member)).collect()
            })
            .collect();
        for id in 0..self.drafts.len() {
            self.check_restriction(id);
            self.build_model(id, &substitutes, allows_ambiguity);
        }
    }

    fn add_builtin_types(&mut self) {
        let anything = Wildcard { namespaces: Namespaces::Any, processing: Processing::Lax };
        let any = Particle {
            min: 0,
            max: UNBOUNDED,
            term: Term::Wildcard(Arc::new(anything.clone())),
            origin: usize::MAX,
        };
        let particle = Particle::once(Group::new(Compositor::Sequence, vec![any]), usize::MAX);
        let any_type =
            Type { content: Content::Mixed, attribute_wildcard: Some(anything), ..Type::default() };
        let simple = builtin_datatypes().iter().map(|(datatype, base)| {
            let content = Content::Simple(Arc::clone(datatype));
            (datatype.builtin, Type { is_simple: true, base: *base, content, ..Type::default() })
        });
        for (name, builtin) in std::iter::once(("anyType", any_type)).chain(simple) {
            let name = Name { namespace: Symbol::XSD, local: self.out.symbols.intern(name) };
            self.out.global_types.insert(name, self.out.types.len());
            self.out.types.push(Type { name: Some(name), method: Ways::RESTRICTION, ..builtin });
            self.drafts.push(Draft::default());
        }
        self.drafts[ANY_TYPE].particle = Some(particle);
    }

    fn list_definitions(&mut self, units: &'s [Unit]) -> Vec<Site<'s>> {
        let mut globals = Vec::new();
        for unit in units {
            for node in &unit.document.root.children {
                let Some(space) = Space::of(node.tag) else { continue };
                let site = Site { unit, node, top: node };
                let name = self.name_of(site);
                match self.definitions.get(&(space, name)) {
                    // The schema for schemas describes the built-in types too.
                    None if space == Space::Type && self.out.global_types.contains_key(&name) => {}
                    None => {
                        self.definitions.insert((space, name), site);
                        globals.push(site);
                    }
                    Some(_) if unit.is_builtin => {}
                    Some(&first) => {
                        let message =
                            format!("the {} {} is defined twice", space.noun(), self.shown(name));
                        self.clash(site, first, "sch-props-correct.2", message);
                    }
                }
            }
        }
        globals
    }

    /// A document is found after the one that redefines it, so its own redefinitions come first.
    fn apply_redefinitions(&mut self, units: &'s [Unit]) -> Vec<Site<'s>> {
        let mut redefinitions = Vec::new();
        for unit in units.iter().rev() {
            for &(child, part) in &unit.parts {
                let nodes = &unit.document.root.children[child].children;
                let redefined =
                    if nodes.is_empty() { HashSet::default() } else { parts_of(units, part) };
                if redefined.contains(&std::ptr::from_ref(unit)) {
                    let node = &unit.document.root.children[child];
                    self.fault(
                        Site { unit, node, top: node },
                        "src-redefine",
                        "the redefined document leads back to this one",
                    );
                    continue;
                }
                for node in nodes {
                    let site = Site { unit, node, top: node };
                    let Some(space) = Space::of(node.tag) else { continue };
                    let name = self.name_of(site);
                    match self.definitions.insert((space, name), site) {
                        Some(old)
                            if redefined.contains(&std::ptr::from_ref(old.unit))
                                && old.node.tag == node.tag =>
                        {
                            self.replaced.insert(site.key(), old);
                            redefinitions.push(site);
                        }
                        _ => self.fault(
                            site,
                            "src-redefine",
                            format!(
                                "the redefined document has no `{}` named {} to replace",
                                node.tag,
                                self.shown(name)
                            ),
                        ),
                    }
                }
            }
        }
        redefinitions
    }

    fn build_global(&mut self, site: Site<'s>) {
        let name = self.name_of(site);
        match Space::of(site.node.tag) {
            Some(Space::Type) => {
                let id = self.type_id(site);
                self.out.global_types.insert(name, id);
            }
            Some(Space::Element) => {
                let id = self.global_element(site);
                self.out.global_elements.extend(id.map(|id| (name, id)));
            }
            Some(Space::Attribute) => {
                let attribute = self.attribute_declaration(site);
                self.out.global_attributes.insert(name, attribute);
            }
            Some(Space::Group) => _ = self.named_group(site),
            Some(Space::AttributeGroup) => _ = self.attribute_group(site),
            _ if site.get("public").or(site.get("system")).is_none() => {
                self.fault(site, "n-props-correct", "a notation needs `public` or `system`");
            }
            _ => {}
        }
    }

    /// "Redefinition Constraints and Semantics", clauses 5 to 7.
    fn check_redefinition(&mut self, site: Site<'s>) {
        let (old, name) = (self.replaced[&site.key()], self.name_of(site));
        if Space::of(site.node.tag) == Some(Space::Type) {
            let id = self.type_id(site);
            if self.out.types[id].base != self.type_id(old) {
                self.fault(site, "src-redefine.5", "a redefined type must have itself as its base");
            }
            return;
        }
        let mut to_itself = Vec::new();
        let mut pending: Vec<_> = site.children().collect();
        while let Some(inner) = pending.pop() {
            if inner.node.tag == site.node.tag
                && inner.get("ref").and_then(|it| self.expand(inner, it)) == Some(name)
            {
                to_itself.push(inner);
            } else if inner.node.tag != "element" {
                pending.extend(inner.children());
            }
        }
        match to_itself[..] {
            [only] if self.occurrence(only) == (1, 1) => {}
            [] if site.node.tag == "group" => {
                let once = |group| Particle {
                    min: 1,
                    max: 1,
                    term: Term::Group(group),
                    origin: usize::MAX,
                };
                if let (Some(own), Some(base)) = (self.named_group(site), self.named_group(old)) {
                    self.check_particles(site, &once(own), &once(base));
                }
            }
            [] => {
                if let (Some(own), Some(base)) =
                    (self.attribute_group(site), self.attribute_group(old))
                {
                    self.check_attribute_restriction(site, &own, &base);
                }
            }
            _ => {
                self.fault(site, "src-redefine.6.1", "a redefined group may hold itself only once")
            }
        }
    }

    fn check_particles(&mut self, site: Site<'s>, own: &Particle, base: &Particle) {
        let mut restriction =
            Restriction { components: &self.out, budget: &mut self.budget, culprit: None };
        let verdict = restriction.check(own, base);
        let culprit = restriction.culprit;
        if let Err((code, why)) = verdict
            && self.budget > 0
        {
            let near =
                culprit.map(|id| format!(" (see {})", self.shown(self.out.elements[id].name)));
            self.fault(
                site,
                code,
                format!(
                    "the content is no restriction of its base: {why}{}",
                    near.unwrap_or_default()
                ),
            );
        }
    }

    /// "Derivation Valid (Restriction, Complex)"
    fn check_restriction(&mut self, id: TypeId) {
        let Type { is_simple, base, method, .. } = self.out.types[id];
        let Some(site) = self.drafts[id].site else { return };
        if is_simple || base == ANY_TYPE || method != Ways::RESTRICTION {
            return;
        }
        self.check_attribute_restriction(site, &self.attributes_of(id), &self.attributes_of(base));
        let particles = (self.drafts[id].particle.clone(), self.drafts[base].particle.clone());
        let why = match (&self.out.types[id].content, &self.out.types[base].content, particles) {
            (Content::Simple(_), ..) | (Content::Empty, Content::Empty, _) => return,
            (Content::Empty, _, (_, Some(base))) if base.is_emptiable() => return,
            (Content::Empty, ..) => "the base cannot be empty",
            (Content::Mixed, Content::Elements, _) => "it is mixed, and the base is not",
            (_, _, (Some(own), Some(base))) => return self.check_particles(site, &own, &base),
            _ => "the base has no elements",
        };
        self.fault(
            site,
            "derivation-ok-restriction.5",
            format!("the content is no restriction of its base: {why}"),
        );
    }

    fn build_model(&mut self, id: TypeId, substitutes: &[Substitutes], allows_ambiguity: bool) {
        let Some(particle) = self.drafts[id].particle.clone() else { return };
        if !self.spend(particle.group().map_or(1, |group| group.size) * COST_OF_KEEPING) {
            return;
        }
        let mut model = Model::new(&particle, substitutes, self.allowance.clone());
        if let Some(site) = self.drafts[id].site {
            let is_contested = model.contested_leaves(&mut self.budget);
            // Both faults need two particles that match one name.
            if is_contested.contains(&true) {
                self.check_consistency(&model);
                match model.find_ambiguity(&is_contested, &mut self.budget) {
                    Some(origins) if !allows_ambiguity => self.report_ambiguity(site, origins),
                    _ => {}
                }
            }
        }
        self.out.types[id].model = Some(model);
    }

    /// "Element Declarations Consistent"
    fn check_consistency(&mut self, model: &Model) {
        let mut seen = HashMap::default();
        for (leaf, origin) in model.leaves() {
            let Leaf::Elements(elements) = leaf else { continue };
            for &(name, id) in elements.iter() {
                let type_id = self.out.elements[id].type_id;
                let (first_type, first) = *seen.entry(name).or_insert((type_id, origin));
                if first_type != type_id {
                    let message = format!(
                        "two elements named {} in one content model differ in type",
                        self.shown(name)
                    );
                    return self.clash(
                        self.origins[origin],
                        self.origins[first],
                        "cos-element-consistent",
                        message,
                    );
                }
            }
        }
    }

    fn report_ambiguity(&mut self, of_type: Site<'s>, (first, second): (usize, usize)) {
        // The wildcard of `anyType` has no place of its own.
        let [first, second] =
            [first, second].map(|origin| self.origins.get(origin).copied().unwrap_or(of_type));
        let [a, b] = [first, second].map(|site| match site.get("name").or(site.get("ref")) {
            Some(name) if site.node.tag == "element" => Quoted(name).to_string(),
            _ => "a wildcard".to_owned(),
        });
        let message = format!(
            "the content model is ambiguous (`allow-ambiguous-content` lets it pass): one element can match both {b} here and {a}"
        );
        self.clash(second, first, "cos-nonambig", message);
    }
}

/// A unit and all that it includes or redefines.
fn parts_of(units: &[Unit], first: usize) -> HashSet<*const Unit> {
    let mut found = HashSet::default();
    let mut pending = vec![first];
    while let Some(unit) = pending.pop().map(|index| &units[index]) {
        if found.insert(std::ptr::from_ref(unit)) {
            pending.extend(unit.parts.iter().map(|&(_, part)| part));
        }
    }
    found
}
