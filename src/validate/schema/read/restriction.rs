//! "Particle Valid (Restriction)" (section 3.9.6).

use crate::validate::schema::components::{Components, Preset, Ways};
use crate::validate::schema::content::{Compositor, ElementId, Particle, Term, UNBOUNDED};
use crate::validate::schema::wildcard::Wildcard;

/// A particle without pointless groups, and with substitution groups as choices.
struct Reduced<'p> {
    min: u64,
    max: u64,
    shape: Shape<'p>,
}

enum Shape<'p> {
    Element(ElementId),
    Wildcard(&'p Wildcard),
    Group(Compositor, Vec<Reduced<'p>>),
}

type Range = (u64, u64);

impl Reduced<'_> {
    fn range(&self) -> Range {
        (self.min, self.max)
    }

    /// "Effective Total Range"
    fn total_range(&self) -> Range {
        let Shape::Group(compositor, children) = &self.shape else { return self.range() };
        let combine = |a: Range, b: Range| match compositor {
            Compositor::Choice => (a.0.min(b.0), a.1.max(b.1)),
            _ => (a.0.saturating_add(b.0), a.1.saturating_add(b.1)),
        };
        let (min, max) = children.iter().map(Self::total_range).reduce(combine).unwrap_or_default();
        (min.saturating_mul(self.min), max.saturating_mul(self.max))
    }

    fn is_emptiable(&self) -> bool {
        self.min == 0 || self.total_range().0 == 0
    }
}

const LEFT_OUT: &str = "it leaves out a particle that the base requires";

/// The specification's code, and the reason.
pub(super) type Verdict = Result<(), (&'static str, &'static str)>;

fn require(holds: bool, code: &'static str, why: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err((code, why)) }
}

fn within(own: Range, base: Range) -> Verdict {
    require(
        own.0 >= base.0 && own.1 <= base.1,
        "range-ok",
        "a particle may occur more or less often than in the base",
    )
}

pub(super) struct Restriction<'c> {
    pub(super) components: &'c Components,
    pub(super) budget: &'c mut usize,
    /// The element that was last found to have no counterpart, or to be left out.
    pub(super) culprit: Option<ElementId>,
}

impl Restriction<'_> {
    pub(super) fn check(&mut self, own: &Particle, base: &Particle) -> Verdict {
        match (self.reduce(own), self.reduce(base)) {
            (Some(own), Some(base)) => self.restricts(&own, &base),
            (None, base) => require(
                base.is_none_or(|it| it.is_emptiable()),
                "cos-particle-restrict",
                "the base cannot be empty",
            ),
            (Some(_), None) => Err(("cos-particle-restrict", "the base has no elements")),
        }
    }

    fn spend(&mut self) -> bool {
        *self.budget = self.budget.saturating_sub(10);
        *self.budget > 0
    }

    fn reduce<'p>(&mut self, particle: &'p Particle) -> Option<Reduced<'p>> {
        let Particle { min, max, .. } = *particle;
        let shape = match &particle.term {
            _ if !self.spend() => return None,
            Term::Wildcard(wildcard) => Shape::Wildcard(wildcard),
            Term::Element(id) if self.components.elements[*id].substitutes.is_empty() => {
                Shape::Element(*id)
            }
            Term::Element(id) => {
                let mut members = [&[*id], &self.components.elements[*id].substitutes[..]].concat();
                members.sort_unstable();
                *self.budget = self.budget.saturating_sub(10 * members.len());
                let once = |id| Reduced { min: 1, max: 1, shape: Shape::Element(id) };
                Shape::Group(Compositor::Choice, members.into_iter().map(once).collect())
            }
            Term::Group(group) => {
                let mut children = Vec::new();
                for child in &group.particles {
                    match self.reduce(child) {
                        Some(Reduced { min: 1, max: 1, shape: Shape::Group(inner, more) })
                            if inner == group.compositor =>
                        {
                            children.extend(more)
                        }
                        child => children.extend(child),
                    }
                }
                if children.is_empty() && (group.compositor != Compositor::Choice || min == 0) {
                    return None;
                }
                if children.len() == 1 && (min, max) == (1, 1) {
                    return children.pop();
                }
                Shape::Group(group.compositor, children)
            }
        };
        Some(Reduced { min, max, shape })
    }

    fn restricts(&mut self, own: &Reduced<'_>, base: &Reduced<'_>) -> Verdict {
        if !self.spend() {
            return Ok(());
        }
        match (&own.shape, &base.shape) {
            (Shape::Element(element), Shape::Element(old)) => {
                self.element_restricts(*element, *old)?;
                within(own.range(), base.range())
            }
            (_, Shape::Wildcard(wildcard)) => {
                self.fits_wildcard(own, wildcard)?;
                within(own.total_range(), base.range())
            }
            (Shape::Element(_), Shape::Group(compositor, _)) => {
                self.group_restricts(*compositor, (1, 1), std::slice::from_ref(own), base)
            }
            (Shape::Group(compositor, children), Shape::Group(..)) => {
                self.group_restricts(*compositor, own.range(), children, base)
            }
            _ => Err((
                "cos-particle-restrict.2",
                "a group or a wildcard stands where the base has something narrower",
            )),
        }
    }

    fn element_restricts(&self, own: ElementId, base: ElementId) -> Verdict {
        let (own, base) = (&self.components.elements[own], &self.components.elements[base]);
        require(
            own.name == base.name,
            "rcase-NameAndTypeOK.1",
            "the base has another element in its place",
        )?;
        require(
            base.is_nillable || !own.is_nillable,
            "rcase-NameAndTypeOK.2",
            "an element is nillable, but not in the base",
        )?;
        let keeps_value = Preset::is_kept(own.fixed(), base.fixed());
        require(keeps_value, "rcase-NameAndTypeOK.4", "an element does not keep its fixed value")?;
        let keeps_keys = own.constraints.iter().all(|it| base.constraints.contains(it));
        require(
            keeps_keys,
            "rcase-NameAndTypeOK.5",
            "an element has identity constraints that it lacks in the base",
        )?;
        require(
            own.blocks.contains(base.blocks),
            "rcase-NameAndTypeOK.6",
            "an element blocks less than in the base",
        )?;
        let derives = self.components.derives(own.type_id, base.type_id, Ways::EXTENSION);
        require(
            derives,
            "rcase-NameAndTypeOK.7",
            "an element's type is no restriction of its type in the base",
        )
    }

    fn fits_wildcard(&self, own: &Reduced<'_>, base: &Wildcard) -> Verdict {
        match &own.shape {
            Shape::Element(id) => {
                let is_allowed =
                    base.namespaces.allows(self.components.elements[*id].name.namespace);
                require(
                    is_allowed,
                    "rcase-NSCompat.1",
                    "an element is in a namespace that the base's wildcard does not allow",
                )
            }
            Shape::Wildcard(own) => require(
                own.restricts(base),
                "rcase-NSSubset",
                "a wildcard allows more than that of the base",
            ),
            Shape::Group(_, children) => {
                children.iter().try_for_each(|child| self.fits_wildcard(child, base))
            }
        }
    }

    fn group_restricts(
        &mut self,
        compositor: Compositor,
        range: Range,
        children: &[Reduced<'_>],
        base: &Reduced<'_>,
    ) -> Verdict {
        let Shape::Group(base_compositor, old) = &base.shape else { return Ok(()) };
        match (compositor, *base_compositor) {
            (Compositor::Sequence, Compositor::Choice) => {
                let count = children.len() as u64;
                let max =
                    if range.1 == UNBOUNDED { UNBOUNDED } else { range.1.saturating_mul(count) };
                within((range.0.saturating_mul(count), max), base.range())?;
                children.iter().try_for_each(|child| self.counterpart(child, old).map(drop))
            }
            (Compositor::Sequence, Compositor::All) => {
                within(range, base.range())?;
                let mut is_used = vec![false; old.len()];
                for child in children {
                    let index = self.counterpart(child, old)?;
                    require(
                        !std::mem::replace(&mut is_used[index], true),
                        "rcase-RecurseUnordered.2",
                        "an element occurs twice",
                    )?;
                }
                let unused = old.iter().zip(is_used).filter(|(_, is_used)| !is_used);
                self.may_leave_out(unused.map(|(it, _)| it), "rcase-RecurseUnordered.2")
            }
            (own, other) if own == other => {
                within(range, base.range())?;
                let needs_all = compositor != Compositor::Choice;
                let mut rest = &old[..];
                for child in children {
                    let index = self.counterpart(child, rest)?;
                    if needs_all {
                        self.may_leave_out(&rest[..index], "rcase-Recurse.2")?;
                    }
                    rest = &rest[index + 1..];
                }
                if needs_all { self.may_leave_out(rest, "rcase-Recurse.2") } else { Ok(()) }
            }
            _ => Err((
                "cos-particle-restrict.2",
                "a group stands where the base has one of another kind",
            )),
        }
    }

    fn may_leave_out<'r>(
        &mut self,
        particles: impl IntoIterator<Item = &'r Reduced<'r>>,
        code: &'static str,
    ) -> Verdict {
        let Some(required) = particles.into_iter().find(|it| !it.is_emptiable()) else {
            return Ok(());
        };
        self.culprit = if let Shape::Element(id) = required.shape { Some(id) } else { None };
        Err((code, LEFT_OUT))
    }

    /// The first of `candidates` that `own` restricts.
    fn counterpart(
        &mut self,
        own: &Reduced<'_>,
        candidates: &[Reduced<'_>],
    ) -> Result<usize, (&'static str, &'static str)> {
        let mut reason =
            ("rcase-Recurse.2", "a particle has no counterpart in the base, or is out of order");
        for (index, candidate) in candidates.iter().enumerate() {
            let Err(found) = self.restricts(own, candidate) else { return Ok(index) };
            if found.0 != "rcase-NameAndTypeOK.1" && matches!(candidate.shape, Shape::Element(_)) {
                reason = found;
            }
        }
        if let Shape::Element(id) = own.shape {
            self.culprit = Some(id);
        }
        Err(reason)
    }
}
