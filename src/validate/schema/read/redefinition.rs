//! `redefine` (section 4.2.2).

use foldhash::HashSet;

use super::builder::Builder;
use super::site::{Site, Space};
use super::unit::Unit;
use crate::validate::schema::content::{Particle, Term};

impl<'s> Builder<'s> {
    /// Puts each redefinition in the place of what it replaces, and lists them.
    pub(super) fn apply_redefinitions(&mut self, units: &'s [Unit]) -> Vec<Site<'s>> {
        let mut redefinitions = Vec::new();
        // A document is found after the one that redefines it, so its own redefinitions come first.
        for unit in units.iter().rev() {
            for &(child, part) in &unit.parts {
                let node = &unit.document.root.children[child];
                if node.children.is_empty() {
                    continue;
                }
                let (site, redefined) = (Site { unit, node, top: node }, parts_of(units, part));
                if redefined.contains(&std::ptr::from_ref(unit)) {
                    self.fault(
                        site,
                        "src-redefine",
                        "the redefined document leads back to this one",
                    );
                    continue;
                }
                redefinitions
                    .extend(site.redefinitions().filter(|&it| self.replace(it, &redefined)));
            }
        }
        redefinitions
    }

    /// Tells whether one of the `redefined` units has a definition for `site` to replace.
    fn replace(&mut self, site: Site<'s>, redefined: &HashSet<*const Unit>) -> bool {
        let Some(space) = Space::of(site.node.tag) else { return false };
        let (tag, name) = (site.node.tag, self.name_of(site));
        match self.definitions.insert((space, name), site) {
            Some(old)
                if old.node.tag == tag && redefined.contains(&std::ptr::from_ref(old.unit)) =>
            {
                self.replaced.insert(site.key(), old);
                true
            }
            _ => {
                let name = self.shown(name);
                let message =
                    format!("the redefined document has no `{tag}` named {name} to replace");
                self.fault(site, "src-redefine", message);
                false
            }
        }
    }

    /// "Redefinition Constraints and Semantics", clauses 5 to 7.
    pub(super) fn check_redefinition(&mut self, site: Site<'s>) {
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
