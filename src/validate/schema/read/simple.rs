//! References to types, and the definitions of simple ones (section 3.14).

use std::sync::Arc;

use super::builder::{Builder, Draft};
use super::document::MAX_NESTING;
use super::site::{Site, Space};
use crate::validate::schema::components::{ANY_SIMPLE_TYPE, Content, Type, TypeId, Ways};
use crate::validate::schema::datatypes::{Datatype, Variety, builtin_datatypes};
use crate::validate::schema::names::Symbol;

/// The most types that one union may be made of, with the unions in it written out.
const MAX_MEMBERS: usize = 10_000;
const MAX_UNION_DEPTH: usize = 64;

pub(super) fn any_simple_type() -> Arc<Datatype> {
    Arc::clone(&builtin_datatypes()[0].0)
}

impl<'s> Builder<'s> {
    /// The id of the type that `site` defines. It is built when it is needed, or else at the end.
    pub(super) fn type_id(&mut self, site: Site<'s>) -> TypeId {
        if let Some(&id) = self.type_ids.get(&site.key()) {
            return id;
        }
        let name = site.is_global().then(|| self.name_of(site));
        let is_simple = site.node.tag == "simpleType";
        self.out.types.push(Type {
            name,
            namespace: Some(site.unit.target),
            is_simple,
            is_abstract: site.node.flag("abstract") == Some(true),
            method: Ways::RESTRICTION,
            finals: site.ways("final", "finalDefault"),
            blocks: if is_simple { Ways::empty() } else { site.ways("block", "blockDefault") },
            ..Type::default()
        });
        self.drafts.push(Draft { site: Some(site), ..Draft::default() });
        self.type_ids.insert(site.key(), self.drafts.len() - 1);
        self.drafts.len() - 1
    }

    pub(super) fn named_type(&mut self, site: Site<'s>, qualified: &str) -> Option<TypeId> {
        let name = self.expand(site, qualified)?;
        if name.namespace == Symbol::XSD
            && let Some(&id) = self.out.global_types.get(&name)
        {
            return Some(id);
        }
        let definition = self.definition(site, Space::Type, name)?;
        Some(self.type_id(definition))
    }

    /// The built base of the type `id`, which `derivation` names.
    pub(super) fn base_type(&mut self, id: TypeId, derivation: Site<'s>) -> Option<TypeId> {
        let qualified = derivation.get("base")?;
        let name = self.expand(derivation, qualified)?;
        let base = match self.redefined(derivation, Space::Type, name) {
            Some(replaced) if self.out.types[id].name.is_some() => self.type_id(replaced),
            _ => self.named_type(derivation, qualified)?,
        };
        self.built(base)
    }

    /// Builds a type if it has not been; `None` if it cannot be.
    pub(super) fn built(&mut self, id: TypeId) -> Option<TypeId> {
        let Draft { site: Some(site), is_built: false, .. } = self.drafts[id] else {
            return Some(id);
        };
        if self.out.types[id].is_simple {
            let datatype =
                self.nested(site, "st-props-correct.2", |this| this.simple_type(id, site))?;
            if datatype.is_none() {
                self.out.types[id].base = ANY_SIMPLE_TYPE;
            }
            // A faulty type is a string, so that its restrictions do not fail as well.
            let fallback = || Datatype { id, ..Datatype::clone(&builtin_datatypes()[1].0) };
            self.out.types[id].content =
                Content::Simple(Arc::new(datatype.unwrap_or_else(fallback)));
        } else {
            self.nested(site, "ct-props-correct.3", |this| this.complex_type(id, site))?;
        }
        self.drafts[id].is_built = true;
        self.drafts[id].depth = self.drafts[self.out.types[id].base].depth + 1;
        if self.drafts[id].depth > MAX_NESTING {
            self.limit(site, format!("{MAX_NESTING} steps of derivation"));
            self.budget = 0;
        }
        Some(id)
    }

    /// The simple type `id`, for a place that needs one.
    pub(super) fn datatype(&mut self, site: Site<'s>, id: TypeId) -> Option<Arc<Datatype>> {
        if !self.out.types[id].is_simple {
            self.fault(
                site,
                "src-resolve",
                format!("a simple type is needed here, but {} is complex", self.shown_type(id)),
            );
            return None;
        }
        self.built(id)?;
        self.out.types[id].datatype().cloned()
    }

    pub(super) fn shown_type(&self, id: TypeId) -> String {
        self.out.types[id]
            .name
            .map_or_else(|| "the anonymous type".to_owned(), |name| self.shown(name))
    }

    /// The type that an attribute names or that a child defines. Having both is the fault `code`.
    pub(super) fn given_type(
        &mut self,
        site: Site<'s>,
        attribute: &str,
        code: &'static str,
    ) -> Option<TypeId> {
        let child = site.child(&["simpleType", "complexType"]);
        let Some(qualified) = site.get(attribute) else {
            return child.map(|child| self.type_id(child));
        };
        if child.is_some() {
            self.fault(site, code, format!("`{attribute}` cannot go with an anonymous type"));
        }
        self.named_type(site, qualified)
    }

    pub(super) fn check_not_final(
        &mut self,
        site: Site<'_>,
        base: TypeId,
        way: Ways,
        code: &'static str,
    ) {
        if self.out.types[base].finals.intersects(way) {
            self.fault(
                site,
                code,
                format!("{} is final for `{}`", self.shown_type(base), site.node.tag),
            );
        }
    }

    fn simple_type(&mut self, id: TypeId, site: Site<'s>) -> Option<Datatype> {
        let step = site.children().next()?;
        self.out.types[id].base = ANY_SIMPLE_TYPE;
        let source = step.get("base").or(step.get("itemType")).or(step.get("memberTypes"));
        if source.is_none_or(str::is_empty) && step.child(&["simpleType"]).is_none() {
            self.fault(
                step,
                "src-simple-type",
                format!("this `{}` names no type and defines none", step.node.tag),
            );
        }
        match step.node.tag {
            "restriction" => {
                let base = match step.child(&["simpleType"]) {
                    Some(_) => self.given_type(step, "base", "src-simple-type.2")?,
                    None => self.base_type(id, step)?,
                };
                let base = self.datatype(step, base)?;
                if base.id == ANY_SIMPLE_TYPE {
                    self.fault(
                        step,
                        "cos-st-restricts.1.1",
                        "`anySimpleType` cannot be restricted",
                    );
                }
                self.check_not_final(step, base.id, Ways::RESTRICTION, "st-props-correct.3");
                self.out.types[id].base = base.id;
                Some(self.restrict(id, &base, step))
            }
            "list" => {
                let item = self.given_type(step, "itemType", "src-simple-type.3")?;
                let item = self.datatype(step, item)?;
                if item.holds_list() || item.id == ANY_SIMPLE_TYPE {
                    self.fault(step, "cos-st-restricts.2.1", "the items of a list must be atomic");
                    return None;
                }
                self.check_not_final(step, item.id, Ways::LIST, "cos-st-restricts.2.3.1.1");
                Some(Datatype::new(id, Variety::List(item)))
            }
            _ => self.union(id, step),
        }
    }

    fn union(&mut self, id: TypeId, step: Site<'s>) -> Option<Datatype> {
        let named = step.get("memberTypes").unwrap_or_default().split_whitespace();
        let mut ids: Vec<_> = named.filter_map(|name| self.named_type(step, name)).collect();
        ids.extend(step.children().map(|child| self.type_id(child)));
        let mut members = Vec::new();
        let mut weight = 0;
        for member in ids {
            self.check_not_final(step, member, Ways::UNION, "cos-st-restricts.3.3.1.1");
            let member = self.datatype(step, member)?;
            weight += member.weight();
            if weight > MAX_MEMBERS || member.union_depth() == MAX_UNION_DEPTH {
                self.limit(
                    step,
                    format!("{MAX_MEMBERS} members or {MAX_UNION_DEPTH} levels in a union"),
                );
                return None;
            }
            members.push(member);
        }
        self.spend(weight);
        Some(Datatype::new(id, Variety::Union(members.into())))
    }
}
