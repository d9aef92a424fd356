//! Particles and model groups (sections 3.7 to 3.9).

use std::sync::Arc;

use super::builder::Builder;
use super::document::MAX_NESTING;
use super::site::{Site, Space};
use crate::validate::schema::content::{Compositor, Group, Particle, Term, UNBOUNDED};
use crate::validate::schema::datatypes::Decimal;

/// The most particles in one content model, with its groups written out.
const MAX_PARTICLES: usize = 100_000;

pub(super) const MODEL_TAGS: &[&str] = &["group", "all", "choice", "sequence"];

impl<'s> Builder<'s> {
    /// The minimum and the maximum of a particle.
    pub(super) fn occurrence(&mut self, site: Site<'_>) -> (u64, u64) {
        let count = |attribute| Decimal::parse_count(site.get(attribute).unwrap_or("1"));
        let (min, max) = (count("minOccurs"), count("maxOccurs"));
        if min.as_ref().zip(max.as_ref()).is_some_and(|(min, max)| min.compare(max).is_gt()) {
            self.fault(site, "p-props-correct.2.1", "`minOccurs` is greater than `maxOccurs`");
        }
        (min.map_or(1, |it| it.to_count()), max.map_or(UNBOUNDED, |it| it.to_count()))
    }

    /// `None` if it is faulty, or may not occur at all.
    pub(super) fn particle(&mut self, site: Site<'s>) -> Option<Particle> {
        let (min, max) = self.occurrence(site);
        let term = match site.node.tag {
            "element" => Term::Element(self.local_element(site)?),
            "any" => Term::Wildcard(Arc::new(self.wildcard(site))),
            "group" => {
                Term::Group(self.referent(site, Space::Group).and_then(|it| self.named_group(it))?)
            }
            _ => Term::Group(
                self.nested(site, "mg-props-correct.2", |this| this.model_group(site))??,
            ),
        };
        let particle = Particle { min, max, term, origin: self.origin(site) };
        if particle.is_all() && max != 1 {
            self.fault(site, "cos-all-limited.1.2", "`maxOccurs` of an `all` group must be 1");
        }
        (max > 0).then_some(particle)
    }

    pub(super) fn named_group(&mut self, site: Site<'s>) -> Option<Arc<Group>> {
        if !self.groups.contains_key(&site.key()) {
            let group = self.nested(site, "mg-props-correct.2", |this| {
                this.model_group(site.children().next()?)
            })?;
            let empty = || Arc::new(Group::new(Compositor::Sequence, Vec::new()));
            self.groups.insert(site.key(), group.unwrap_or_else(empty));
        }
        self.groups.get(&site.key()).cloned()
    }

    fn model_group(&mut self, site: Site<'s>) -> Option<Arc<Group>> {
        let compositor = match site.node.tag {
            "all" => Compositor::All,
            "choice" => Compositor::Choice,
            _ => Compositor::Sequence,
        };
        let mut particles = Vec::new();
        for child in site.children() {
            match self.particle(child) {
                Some(particle) if particle.is_all() => {
                    self.fault(
                        child,
                        "cos-all-limited.1",
                        "an `all` group must be the whole content of a type",
                    );
                }
                Some(particle) if compositor == Compositor::All && particle.max > 1 => {
                    self.fault(
                        child,
                        "cos-all-limited.2",
                        "an element in an `all` group can occur only once",
                    );
                }
                particle => particles.extend(particle),
            }
        }
        self.within_limits(site, Group::new(compositor, particles)).map(Arc::new)
    }

    pub(super) fn within_limits(&mut self, site: Site<'_>, group: Group) -> Option<Group> {
        if group.size > MAX_PARTICLES || group.depth > MAX_NESTING {
            self.limit(
                site,
                format!("{MAX_PARTICLES} particles or {MAX_NESTING} levels in a content model"),
            );
            return None;
        }
        Some(group)
    }
}
