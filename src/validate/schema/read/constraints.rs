//! The definitions of identity constraints (section 3.11).

use super::builder::Builder;
use super::site::Site;
use crate::validate::identity::ConstraintKind;
use crate::validate::schema::components::{Constraint, ConstraintId};
use crate::validate::schema::paths::{NameTest, Path};
use crate::validate::words::Quoted;

impl<'s> Builder<'s> {
    pub(super) fn add_constraint(&mut self, site: Site<'s>) {
        let (id, name) = (self.out.constraints.len(), self.name_of(site));
        if let Some(other) = self.constraint_ids.insert(name, id) {
            let message = format!("two identity constraints are named {}", self.shown(name));
            self.clash(site, self.constraint_sites[other], "sch-props-correct.2", message);
        }
        let mut paths = site.children().map(|child| self.path(child));
        let selector = paths.next().unwrap_or_default();
        let fields: Vec<_> = paths.collect();
        let kind =
            if site.node.tag == "key" { ConstraintKind::Key } else { ConstraintKind::Unique };
        self.out.selectors.add(id, &selector, &fields, kind == ConstraintKind::Key);
        self.out.constraints.push(Constraint { name, kind, selector, fields });
        self.constraint_sites.push(site);
    }

    /// The constraints that an element declares.
    pub(super) fn constraints_of(&mut self, element: Site<'s>) -> Vec<ConstraintId> {
        let sites =
            element.children().filter(|it| matches!(it.node.tag, "unique" | "key" | "keyref"));
        let id = |site| {
            let name = self.name_of(site);
            self.constraint_ids.get(&name).copied()
        };
        sites.filter_map(id).collect()
    }

    fn path(&mut self, site: Site<'s>) -> Path {
        let (text, symbols) = (site.get("xpath").unwrap_or_default(), &mut self.out.symbols);
        let path = Path::parse(text, &mut |prefix, local| {
            let namespace = if prefix.is_empty() { "" } else { site.node.namespace_of(prefix)? };
            Some(NameTest {
                namespace: Some(symbols.intern(namespace)),
                local: local.map(|it| symbols.intern(it)),
            })
        });
        let (tag, shown) = (site.node.tag, Quoted(text));
        path.filter(|path| tag == "field" || !path.picks_attributes()).unwrap_or_else(|| {
            let code = if tag == "field" { "c-fields-xpaths" } else { "c-selector-xpath" };
            let message = format!(
                "{shown} is not a path that a `{tag}` may have, or has an undeclared prefix"
            );
            self.fault(site, code, message);
            Path::default()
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
