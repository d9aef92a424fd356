//! Lists the global definitions of all documents, and numbers the components in them.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::builder::{Builder, COST_OF_KEEPING, Draft};
use super::site::{Site, Space};
use super::unit::Unit;
use crate::validate::schema::components::{ANY_TYPE, Content, Type, Ways};
use crate::validate::schema::content::{Compositor, Group, Particle, Term, UNBOUNDED};
use crate::validate::schema::datatypes::builtin_datatypes;
use crate::validate::schema::names::{Name, Symbol};
use crate::validate::schema::wildcard::{Namespaces, Processing, Wildcard};

impl<'s> Builder<'s> {
    pub(super) fn add_builtin_types(&mut self) {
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

    /// The definitions that count, without the redefinitions.
    pub(super) fn list_definitions(&mut self, units: &'s [Unit]) -> Vec<Site<'s>> {
        let mut globals = Vec::new();
        let mut are_copies = HashMap::default();
        for site in units.iter().flat_map(Site::top_level) {
            let Some(space) = Space::of(site.node.tag) else { continue };
            let name = self.name_of(site);
            let Some(&first) = self.definitions.get(&(space, name)) else {
                // The schema for schemas describes the built-in types too.
                if space != Space::Type || !self.out.global_types.contains_key(&name) {
                    self.definitions.insert((space, name), site);
                    globals.push(site);
                }
                continue;
            };
            // Schemas that are used together often each bring a copy of one that they import, and
            // their own edition of the attributes that are built in.
            let (own, other) = (&site.unit.document.root, &first.unit.document.root);
            let is_repeated = !std::ptr::eq(own, other)
                && (matches!(name.namespace, Symbol::XML | Symbol::XSI)
                    || *are_copies
                        .entry((std::ptr::from_ref(own), std::ptr::from_ref(other)))
                        .or_insert_with(|| own.says_the_same_as(other)));
            if !is_repeated {
                let message = format!("the {} {} is defined twice", space.noun(), self.shown(name));
                self.clash(site, first, "sch-props-correct.2", message);
            }
        }
        globals
    }

    /// Gives the types, the elements and the constraints of `globals` their ids, in document order.
    pub(super) fn number_components(&mut self, units: &'s [Unit], globals: &[Site<'s>]) {
        let counted: HashSet<_> = globals.iter().map(|site| site.key()).collect();
        let mut pending = Vec::new();
        for unit in units {
            let redefinitions = Site::top_level(unit).filter(|site| site.node.tag == "redefine");
            let tops = redefinitions.flat_map(Site::redefinitions).chain(Site::top_level(unit));
            pending.extend(tops.filter(|site| counted.contains(&site.key())).rev());
            while let Some(site) = pending.pop()
                && self.spend(COST_OF_KEEPING)
            {
                match site.node.tag {
                    "simpleType" | "complexType" => _ = self.type_id(site),
                    "element" if site.get("ref").is_none() => _ = self.element_id(site),
                    "unique" | "key" | "keyref" => self.add_constraint(site),
                    _ => {}
                }
                pending.extend(site.children().rev());
            }
        }
    }
}
