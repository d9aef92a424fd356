//! The definitions of complex types (section 3.4.2).

use std::sync::Arc;

use super::builder::{AttributeSet, Builder, COST_OF_KEEPING};
use super::particles::MODEL_TAGS;
use super::site::Site;
use crate::validate::schema::components::{ANY_TYPE, Content, TypeId, Ways};
use crate::validate::schema::content::{Compositor, Group, Particle};

impl<'s> Builder<'s> {
    pub(super) fn complex_type(&mut self, id: TypeId, site: Site<'s>) {
        let wrapper = site.child(&["simpleContent", "complexContent"]);
        let step = wrapper.and_then(|wrapper| wrapper.children().next()).unwrap_or(site);
        let base = if wrapper.is_some() { self.base_type(id, step) } else { Some(ANY_TYPE) };
        let Some(base) = base else { return };
        let is_extension = step.node.tag == "extension";
        let method = if is_extension { Ways::EXTENSION } else { Ways::RESTRICTION };
        self.check_not_final(
            step,
            base,
            method,
            if is_extension { "cos-ct-extends.1.1" } else { "derivation-ok-restriction.1" },
        );
        self.out.types[id].base = base;
        self.out.types[id].method = method;
        let content = if wrapper.is_some_and(|wrapper| wrapper.node.tag == "simpleContent") {
            self.simple_content(id, step)
        } else {
            let mixed =
                wrapper.and_then(|wrapper| wrapper.node.flag("mixed")).or(site.node.flag("mixed"));
            self.complex_content(id, step, mixed == Some(true))
        };
        match content {
            Some(content) => self.out.types[id].content = content,
            // Nothing more is to be said of how it derives.
            None => self.out.types[id].base = ANY_TYPE,
        }
        self.inherit_attributes(id, base, step);
    }

    fn simple_content(&mut self, id: TypeId, step: Site<'s>) -> Option<Content> {
        let base_id = self.out.types[id].base;
        let base = &self.out.types[base_id];
        let is_emptiable =
            self.drafts[base_id].particle.as_ref().is_some_and(Particle::is_emptiable);
        let own = step.child(&["simpleType"]);
        let inherited = match &base.content {
            Content::Simple(datatype) if step.node.tag == "extension" => {
                return Some(Content::Simple(Arc::clone(datatype)));
            }
            Content::Simple(datatype) if !base.is_simple => Some(Arc::clone(datatype)),
            Content::Mixed if is_emptiable && own.is_some() => None,
            _ => {
                let message = format!(
                    "{} cannot be the base of this `{}` of simple content",
                    self.shown_type(base_id),
                    step.node.tag
                );
                self.fault(step, "src-ct.2", message);
                return None;
            }
        };
        let start = match own {
            Some(own) => {
                let own = self.type_id(own);
                self.datatype(step, own)?
            }
            None => inherited.clone()?,
        };
        if inherited
            .is_some_and(|inherited| !self.out.derives(start.id, inherited.id, Ways::empty()))
        {
            self.fault(
                step,
                "derivation-ok-restriction.5.2",
                "the simple type does not derive from the base's content",
            );
        }
        // The restricted text has no name, so it counts as the type that it starts from.
        Some(Content::Simple(Arc::new(self.restrict(start.id, &start, step))))
    }

    fn complex_content(&mut self, id: TypeId, step: Site<'s>, is_mixed: bool) -> Option<Content> {
        let base = self.out.types[id].base;
        if self.out.types[base].is_simple {
            self.fault(
                step,
                "src-ct.1",
                format!("{} is simple, and needs `simpleContent`", self.shown_type(base)),
            );
            return None;
        }
        let mut particle = step.child(MODEL_TAGS).and_then(|site| {
            let particle = self.particle(site)?;
            let is_empty = site.node.children.is_empty()
                && (matches!(site.node.tag, "all" | "sequence")
                    || (site.node.tag == "choice" && particle.min == 0));
            (!is_empty).then_some(particle)
        });
        let is_extension = step.node.tag == "extension";
        let inherited = self.drafts[base].particle.clone();
        if particle.is_none() && is_mixed {
            particle = Some(Particle::once(
                Group::new(Compositor::Sequence, Vec::new()),
                self.origin(step),
            ));
        }
        let Some(mut particle) = particle else {
            if !is_extension {
                return Some(Content::Empty);
            }
            self.drafts[id].particle = inherited;
            return Some(self.out.types[base].content.clone());
        };
        if is_extension {
            let why = match self.out.types[base].content {
                Content::Simple(_) => Some("has simple content, to which no elements can be added"),
                Content::Mixed if !is_mixed => Some("is mixed, so its extension must be"),
                Content::Elements if is_mixed => Some("is not mixed, so its extension cannot be"),
                _ => None,
            };
            if let Some(why) = why {
                self.fault(step, "cos-ct-extends.1.4", format!("{} {why}", self.shown_type(base)));
            }
            if let Some(inherited) = inherited {
                particle = self.appended(step, inherited, particle)?;
            }
        }
        self.drafts[id].particle = Some(particle);
        Some(if is_mixed { Content::Mixed } else { Content::Elements })
    }

    fn appended(&mut self, step: Site<'s>, inherited: Particle, own: Particle) -> Option<Particle> {
        let adds_nothing =
            |it: &Particle| it.group().is_some_and(|group| group.size == 0) && it.is_emptiable();
        if adds_nothing(&own) {
            return Some(inherited);
        }
        if inherited.is_all() || own.is_all() {
            self.fault(
                step,
                "cos-all-limited.1",
                "an `all` group can neither extend nor be extended by other elements",
            );
            return None;
        }
        let group =
            self.within_limits(step, Group::new(Compositor::Sequence, vec![inherited, own]))?;
        Some(Particle::once(group, self.origin(step)))
    }

    pub(super) fn attributes_of(&self, id: TypeId) -> AttributeSet {
        let it = &self.out.types[id];
        AttributeSet {
            uses: it.attributes.clone(),
            prohibited: Vec::new(),
            wildcard: it.attribute_wildcard.clone(),
        }
    }

    fn inherit_attributes(&mut self, id: TypeId, base: TypeId, step: Site<'s>) {
        let AttributeSet { mut uses, prohibited, mut wildcard } = self.attribute_set(step);
        let mut inherited = self.attributes_of(base);
        self.spend(inherited.uses.len() * (COST_OF_KEEPING + prohibited.len()));
        if step.node.tag != "extension" {
            let is_own = |name| uses.binary_search_by_key(&name, |it| it.name).is_ok();
            inherited.uses.retain(|it| !is_own(it.name) && !prohibited.contains(&it.name));
        } else if let Some(inherited) = inherited.wildcard {
            let own = wildcard.get_or_insert_with(|| inherited.clone());
            match own.namespaces.union(&inherited.namespaces) {
                Some(union) => own.namespaces = union,
                None => self.fault(
                    step,
                    "cos-aw-union",
                    "the attribute wildcards have no union that a schema can express",
                ),
            }
        }
        if !inherited.uses.is_empty() {
            uses.append(&mut inherited.uses);
            self.settle_uses(step, &mut uses);
        }
        let built = &mut self.out.types[id];
        built.expected_attributes = uses.iter().filter(|it| it.is_expected()).count();
        let defaults = uses.iter().filter(|it| it.preset.is_some());
        built.defaults = defaults.fold(built.defaults, |bits, it| bits.with(it.name.local));
        built.attributes = uses;
        built.attribute_wildcard = wildcard;
    }
}
