//! The state of a compilation.
//!
//! A fault is noted and something harmless takes the place of the faulty part, so that one run
//! finds all faults.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::document::{MAX_NESTING, schema_error};
use super::site::{Site, SiteKey, Space};
use crate::error::DOMError;
use crate::validate::schema::allowance::Allowance;
use crate::validate::schema::components::{Attribute, Components, ConstraintId, TypeId};
use crate::validate::schema::content::{ElementId, Group, Particle};
use crate::validate::schema::datatypes::ValueCheck;
use crate::validate::schema::names::{Name, Symbol};
use crate::validate::schema::wildcard::Wildcard;
use crate::validate::words::Quoted;

/// The steps that building and checking one schema may take.
pub(super) const WORK_LIMIT: usize = 200_000_000;
/// What keeping one particle or one attribute counts for, which bounds the memory.
pub(super) const COST_OF_KEEPING: usize = 40;

#[derive(Clone, Debug, Default)]
pub(super) struct AttributeSet {
    pub(super) uses: Vec<Attribute>,
    pub(super) prohibited: Vec<Name>,
    pub(super) wildcard: Option<Wildcard>,
}

/// What the builder knows of a type besides its component.
#[derive(Default)]
pub(super) struct Draft<'s> {
    /// A built-in type has none.
    pub(super) site: Option<Site<'s>>,
    pub(super) is_built: bool,
    /// The steps of derivation from a built-in type.
    pub(super) depth: usize,
    pub(super) particle: Option<Particle>,
}

pub(super) struct ElementDraft<'s> {
    pub(super) site: Site<'s>,
    pub(super) is_built: bool,
}

/// A reference that may turn out to be harmless, and what it lacks in words.
pub(super) struct Gap<'s> {
    pub(super) site: Site<'s>,
    pub(super) message: String,
}

#[derive(Default)]
pub(super) struct Builder<'s> {
    pub(super) out: Components,
    pub(super) errors: Vec<DOMError>,
    pub(super) budget: usize,
    pub(super) allowance: Allowance,
    pub(super) definitions: HashMap<(Space, Name), Site<'s>>,
    /// Each reference that was resolved, and its definition.
    pub(super) references: Vec<(Site<'s>, SiteKey)>,
    pub(super) gaps: Vec<Gap<'s>>,
    /// The namespaces for which an error has said that no document was read.
    pub(super) named_as_unread: HashSet<Symbol>,
    /// One for all values that the documents give, so that the limit on matching holds for their sum.
    pub(super) values: ValueCheck,
    /// What each redefinition replaces.
    pub(super) replaced: HashMap<SiteKey, Site<'s>>,
    /// The definitions that are being built, each for the one before it.
    pub(super) in_progress: Vec<SiteKey>,
    pub(super) type_ids: HashMap<SiteKey, TypeId>,
    pub(super) drafts: Vec<Draft<'s>>,
    pub(super) element_ids: HashMap<SiteKey, ElementId>,
    pub(super) element_drafts: Vec<ElementDraft<'s>>,
    pub(super) groups: HashMap<SiteKey, Arc<Group>>,
    pub(super) attribute_sets: HashMap<SiteKey, Rc<AttributeSet>>,
    pub(super) attributes: HashMap<SiteKey, Attribute>,
    pub(super) constraint_ids: HashMap<Name, ConstraintId>,
    pub(super) constraint_sites: Vec<Site<'s>>,
    /// The places of particles and of attributes, by their `origin`.
    pub(super) origins: Vec<Site<'s>>,
}

impl<'s> Builder<'s> {
    pub(super) fn fault(&mut self, site: Site<'_>, code: &'static str, message: impl Into<String>) {
        self.errors.push(schema_error(code, message).at(site.locate()));
    }

    /// Reports a fault that two places have together.
    pub(super) fn clash(
        &mut self,
        site: Site<'_>,
        other: Site<'_>,
        code: &'static str,
        message: String,
    ) {
        let other = other.locate();
        let error = schema_error(code, format!("{message}; the other is at {other}"));
        self.errors.push(error.at(site.locate()).also_at(other));
    }

    /// `what` completes "the schema passes the limit of".
    pub(super) fn limit(&mut self, site: Site<'_>, what: String) {
        self.errors.push(
            DOMError::limit(format!("the schema passes the limit of {what}")).at(site.locate()),
        );
    }

    /// Tells whether the work can be paid for.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.budget = self.budget.saturating_sub(steps);
        self.budget > 0
    }

    pub(super) fn origin(&mut self, site: Site<'s>) -> usize {
        self.origins.push(site);
        self.origins.len() - 1
    }

    pub(super) fn shown(&self, name: Name) -> String {
        Quoted(self.out.local(name)).to_string()
    }

    /// Builds a definition that another needs, unless it needs itself.
    pub(super) fn nested<T>(
        &mut self,
        site: Site<'s>,
        code: &'static str,
        build: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        if self.in_progress.contains(&site.key()) {
            let name = Quoted(site.top.get("name").unwrap_or_default());
            self.fault(site, code, format!("the definition of {name} is circular"));
            return None;
        }
        if self.in_progress.len() == MAX_NESTING {
            self.limit(site, format!("{MAX_NESTING} definitions that build on each other"));
            self.budget = 0;
        }
        if self.budget == 0 {
            return None;
        }
        self.in_progress.push(site.key());
        let built = build(self);
        self.in_progress.pop();
        Some(built)
    }
}
