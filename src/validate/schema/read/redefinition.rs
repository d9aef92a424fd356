//! `redefine` (section 4.2.2).

use foldhash::HashSet;

use super::builder::{Builder, COST_OF_KEEPING};
use super::site::{Site, Space};
use super::unit::Unit;
use crate::validate::schema::content::{Particle, Term};

impl<'s> Builder<'s> {
    /// Puts each redefinition in the place of what it replaces, and lists them.
    pub(super) fn apply_redefinitions(&mut self, units: &'s [Unit]) -> Vec<Site<'s>> {
        let mut redefines = Vec::new();
        for unit in units.iter().rev() {
            for &(child, part) in &unit.parts {
                let node = &unit.document.root.children[child];
                if !node.children.is_empty() {
                    let redefined = parts_of(units, part);
                    if !self.spend(redefined.len() * COST_OF_KEEPING) {
                        return Vec::new();
                    }
                    redefines.push((Site { unit, node, top: node }, redefined));
                }
            }
        }
        // The redefinitions in a redefined document come first, and it has fewer parts.
        redefines.sort_by_key(|(_, redefined)| redefined.len());
        let mut redefinitions = Vec::new();
        for (site, redefined) in redefines {
            if redefined.iter().any(|&unit| std::ptr::eq(unit, site.unit)) {
                self.fault(site, "src-redefine", "the redefined document leads back to this one");
            } else {
                redefinitions
                    .extend(site.redefinitions().filter(|&it| self.replace(it, &redefined)));
            }
        }
        redefinitions
    }

    /// Tells whether one of the `redefined` units has a definition for `site` to replace.
    fn replace(&mut self, site: Site<'s>, redefined: &[&Unit]) -> bool {
        let Some(space) = Space::of(site.node.tag) else { return false };
        let (tag, name) = (site.node.tag, self.name_of(site));
        let is_redefined = |unit| redefined.iter().any(|it| it.is_or_copies(unit));
        match self.definitions.insert((space, name), site) {
            // A copy of its document has done the same already.
            Some(old) if !std::ptr::eq(old.unit, site.unit) && old.unit.is_or_copies(site.unit) => {
                self.definitions.insert((space, name), old);
                false
            }
            Some(old) if old.node.tag == tag && is_redefined(old.unit) => {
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
fn parts_of(units: &[Unit], first: usize) -> Vec<&Unit> {
    let mut found = HashSet::default();
    let mut pending = vec![first];
    while let Some(index) = pending.pop() {
        if found.insert(index) {
            pending.extend(units[index].parts.iter().map(|&(_, part)| part));
        }
    }
    found.into_iter().map(|index| &units[index]).collect()
}
