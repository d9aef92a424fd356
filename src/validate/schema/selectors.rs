//! Finds the few identity constraints that may concern an element, however many there are.

use foldhash::HashMap;

use super::names::{Name, Symbol};
use super::paths::{Member, Path};

/// A rough set of attributes, in which several local names share a bit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct AttributeBits(u64);

impl AttributeBits {
    #[inline]
    pub(crate) fn with(self, local: Symbol) -> Self {
        Self(self.0 | 1 << (local.number() % u64::BITS))
    }
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    constraint: usize,
    /// If set, an element that has none of these attributes is of no concern to the constraint.
    needs: Option<AttributeBits>,
}

/// Each constraint is in just one of these.
#[derive(Debug, Default)]
pub(crate) struct Selectors {
    /// By the local names that the selector ends in.
    by_name: HashMap<Symbol, Vec<Entry>>,
    /// By the names before those, for a selector such as `a/*`.
    by_parent: HashMap<Symbol, Vec<Entry>>,
    others: Vec<Entry>,
}

/// The attributes that the fields pick, if they pick nothing but attributes of the element itself.
fn own_attributes(fields: &[Path]) -> Option<AttributeBits> {
    let mut members = fields.iter().flat_map(|field| &field.members);
    members.try_fold(AttributeBits::default(), |bits, member| {
        if member.is_deep || !member.steps.is_empty() {
            return None;
        }
        Some(bits.with(member.attribute?.local?))
    })
}

impl Selectors {
    /// Only a key `needs_all_fields`, and so minds an element in which they pick nothing.
    pub(crate) fn add(
        &mut self,
        constraint: usize,
        selector: &Path,
        fields: &[Path],
        needs_all_fields: bool,
    ) {
        let needs = if needs_all_fields { None } else { own_attributes(fields) };
        let entry = Entry { constraint, needs };
        for (from_end, index) in [&mut self.by_name, &mut self.by_parent].into_iter().enumerate() {
            let name = |member: &Member| member.steps.iter().nth_back(from_end)?.local;
            let Some(names) = selector.members.iter().map(name).collect::<Option<Vec<_>>>() else {
                continue;
            };
            for name in names {
                let listed = index.entry(name).or_default();
                if listed.last().is_none_or(|last| last.constraint != constraint) {
                    listed.push(entry);
                }
            }
            return;
        }
        self.others.push(entry);
    }

    /// Visits the constraints that may concern the last element of `path`, which has `attributes`.
    #[inline]
    pub(crate) fn each_candidate(
        &self,
        path: &[Name],
        attributes: AttributeBits,
        mut visit: impl FnMut(usize),
    ) {
        let mut names = path.iter().rev();
        let by_name = names.next().and_then(|name| self.by_name.get(&name.local));
        let by_parent = names.next().and_then(|name| self.by_parent.get(&name.local));
        for list in [by_name, by_parent, Some(&self.others)].into_iter().flatten() {
            for entry in list {
                if entry.needs.is_none_or(|needs| needs.0 & attributes.0 != 0) {
                    visit(entry.constraint);
                }
            }
        }
    }
}
