//! Whether a complex type restricts its base (section 3.4.6).

use super::builder::{AttributeSet, Builder};
use super::restriction::Restriction;
use super::site::Site;
use crate::validate::schema::components::{ANY_TYPE, Content, Preset, Type, TypeId, Ways};
use crate::validate::schema::content::Particle;
use crate::validate::schema::wildcard::Wildcard;

impl<'s> Builder<'s> {
    pub(super) fn check_particles(&mut self, site: Site<'s>, own: &Particle, base: &Particle) {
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
    pub(super) fn check_restriction(&mut self, id: TypeId) {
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

    /// "Derivation Valid (Restriction, Complex)", clauses 2 to 4. The uses are sorted.
    pub(super) fn check_attribute_restriction(
        &mut self,
        site: Site<'s>,
        own: &AttributeSet,
        base: &AttributeSet,
    ) {
        let find =
            |set: &AttributeSet, name| set.uses.binary_search_by_key(&name, |it| it.name).ok();
        for attribute in &own.uses {
            let why = match find(base, attribute.name).map(|index| &base.uses[index]) {
                None if base
                    .wildcard
                    .as_ref()
                    .is_some_and(|it| it.namespaces.allows(attribute.name.namespace)) =>
                {
                    continue;
                }
                None => "is not allowed by the base",
                Some(old) if old.is_required && !attribute.is_required => "is required by the base",
                Some(old)
                    if !self.out.derives(attribute.datatype.id, old.datatype.id, Ways::empty()) =>
                {
                    "has a type that does not derive from its type in the base"
                }
                Some(old) if !Preset::is_kept(attribute.fixed(), old.fixed()) => {
                    "must keep the fixed value that it has in the base"
                }
                Some(_) => continue,
            };
            self.fault(
                site,
                "derivation-ok-restriction.2",
                format!("the attribute {} {why}", self.shown(attribute.name)),
            );
        }
        for lost in base.uses.iter().filter(|it| it.is_required && find(own, it.name).is_none()) {
            self.fault(
                site,
                "derivation-ok-restriction.3",
                format!("the attribute {} is required by the base", self.shown(lost.name)),
            );
        }
        let is_within = |own: &Wildcard| base.wildcard.as_ref().is_some_and(|it| own.restricts(it));
        if !own.wildcard.as_ref().is_none_or(is_within) {
            let message = "the attribute wildcard allows more than the base does";
            self.fault(site, "derivation-ok-restriction.4", message);
        }
    }
}
