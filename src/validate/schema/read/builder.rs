//! The state of a compilation, and the look-up of what a name refers to (section 3.15.3).
//!
//! A fault is noted and something harmless takes the place of the faulty part, so that one run
//! finds all faults.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::document::{MAX_NESTING, Node, schema_error};
use super::sources::Unit;
use crate::error::{DOMError, DOMLocator};
use crate::validate::schema::allowance::Allowance;
use crate::validate::schema::components::{Attribute, Components, ConstraintId, TypeId, Ways};
use crate::validate::schema::content::{ElementId, Group, Particle};
use crate::validate::schema::names::{Name, Symbol, namespace_in_words};
use crate::validate::schema::wildcard::Wildcard;
use crate::validate::words::Quoted;

/// The steps that building and checking one schema may take.
pub(super) const WORK_LIMIT: usize = 200_000_000;
/// What keeping one particle or one attribute counts for, which bounds the memory.
pub(super) const COST_OF_KEEPING: usize = 40;

/// An element of a schema document.
#[derive(Clone, Copy)]
pub(super) struct Site<'s> {
    pub(super) unit: &'s Unit,
    pub(super) node: &'s Node,
    /// The global definition that it is part of.
    pub(super) top: &'s Node,
}

pub(super) type SiteKey = (Symbol, *const Node);

impl<'s> Site<'s> {
    pub(super) fn key(self) -> SiteKey {
        (self.unit.target, self.node)
    }

    pub(super) fn is_global(self) -> bool {
        std::ptr::eq(self.node, self.top)
    }

    pub(super) fn get(self, attribute: &str) -> Option<&'s str> {
        self.node.get(attribute)
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        self.node.children.iter().map(move |node| Self { node, ..self })
    }

    pub(super) fn child(self, tags: &[&str]) -> Option<Self> {
        self.children().find(|child| tags.contains(&child.node.tag))
    }

    pub(super) fn locate(self) -> DOMLocator {
        self.unit.document.locate(self.node)
    }

    /// The value of `block` or `final`, or else the document's default for it.
    pub(super) fn ways(self, attribute: &str, default: &str) -> Ways {
        let words = self.get(attribute).or_else(|| self.unit.document.root.get(default));
        let way = |word| match word {
            "restriction" => Ways::RESTRICTION,
            "extension" => Ways::EXTENSION,
            "list" => Ways::LIST,
            "union" => Ways::UNION,
            "substitution" => Ways::SUBSTITUTION,
            _ => Ways::all(),
        };
        words.unwrap_or_default().split_whitespace().map(way).collect()
    }
}

/// The kinds of definition, each with names of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
    Notation,
}

impl Space {
    pub(super) fn of(tag: &str) -> Option<Self> {
        Some(match tag {
            "simpleType" | "complexType" => Self::Type,
            "element" => Self::Element,
            "attribute" => Self::Attribute,
            "group" => Self::Group,
            "attributeGroup" => Self::AttributeGroup,
            "notation" => Self::Notation,
            _ => return None,
        })
    }

    pub(super) fn noun(self) -> &'static str {
        ["type", "element", "attribute", "group", "attribute group", "notation"][self as usize]
    }
}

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

pub(super) struct Builder<'s> {
    pub(super) out: Components,
    pub(super) errors: Vec<DOMError>,
    pub(super) budget: usize,
    pub(super) allowance: Allowance,
    pub(super) definitions: HashMap<(Space, Name), Site<'s>>,
    /// What each redefinition replaces.
    pub(super) replaced: HashMap<SiteKey, Site<'s>>,
    /// The definitions that are being built, each for the one before it.
    pub(super) in_progress: Vec<SiteKey>,
    pub(super) type_ids: HashMap<SiteKey, TypeId>,
    pub(super) drafts: Vec<Draft<'s>>,
    pub(super) element_ids: HashMap<SiteKey, ElementId>,
    pub(super) element_sites: Vec<Site<'s>>,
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

    /// The name that a definition gives, in the target namespace.
    pub(super) fn name_of(&mut self, site: Site<'_>) -> Name {
        Name {
            namespace: site.unit.target,
            local: self.out.symbols.intern(site.get("name").unwrap_or_default()),
        }
    }

    /// The name of an element or an attribute, by its `form` or the document's default for that.
    pub(super) fn declared_name(&mut self, site: Site<'_>, form_default: &str) -> Name {
        let form = site.get("form").or_else(|| site.unit.document.root.get(form_default));
        let name = self.name_of(site);
        if site.is_global() || form == Some("qualified") {
            name
        } else {
            Name { namespace: Symbol::NO_NAMESPACE, ..name }
        }
    }

    /// Expands a qualified name that refers to a definition.
    pub(super) fn expand(&mut self, site: Site<'_>, qualified: &str) -> Option<Name> {
        let (prefix, local) = qualified.split_once(':').unwrap_or(("", qualified));
        let namespace = match site.node.namespace_of(prefix) {
            Some(namespace) => self.out.symbols.intern(namespace),
            None if !prefix.is_empty() => {
                self.fault(
                    site,
                    "src-qname",
                    format!("the prefix of {} is not declared", Quoted(qualified)),
                );
                return None;
            }
            None if site.unit.is_chameleon => site.unit.target,
            None => Symbol::NO_NAMESPACE,
        };
        if ![site.unit.target, Symbol::XSD, Symbol::XML, Symbol::XSI].contains(&namespace)
            && !site.unit.imports.contains(&namespace)
        {
            let namespace = namespace_in_words(self.out.symbols.text(namespace));
            let message = format!(
                "{} is in {namespace}, which this document does not import",
                Quoted(qualified)
            );
            self.fault(site, "src-resolve.4", message);
            return None;
        }
        Some(Name { namespace, local: self.out.symbols.intern(local) })
    }

    pub(super) fn definition(
        &mut self,
        site: Site<'_>,
        space: Space,
        name: Name,
    ) -> Option<Site<'s>> {
        let found = self.definitions.get(&(space, name)).copied();
        if found.is_none() {
            self.report_missing(site, space.noun(), name);
        }
        found
    }

    /// If a document for the namespace was not read, that is the one fault, however many names it lacks.
    pub(super) fn report_missing(&mut self, site: Site<'_>, noun: &str, name: Name) {
        let namespace = namespace_in_words(self.out.symbols.text(name.namespace));
        match self.out.unread.get(&name.namespace) {
            Some(why) => {
                let message = format!("definitions in {namespace} are needed, but {why}");
                if !self.errors.iter().rev().any(|error| error.message() == message) {
                    self.fault(site, "src-resolve", message);
                }
            }
            None => self.fault(
                site,
                "src-resolve",
                format!("there is no {noun} {} in {namespace}", self.shown(name)),
            ),
        }
    }

    /// If `name` is that of the redefinition which `site` is part of, what that one replaces.
    pub(super) fn redefined(
        &mut self,
        site: Site<'_>,
        space: Space,
        name: Name,
    ) -> Option<Site<'s>> {
        let top = Site { node: site.top, ..site };
        let replaced = *self.replaced.get(&top.key())?;
        (Space::of(top.node.tag) == Some(space) && self.name_of(top) == name).then_some(replaced)
    }

    /// The definition that the attribute `ref` names.
    pub(super) fn referent(&mut self, site: Site<'_>, space: Space) -> Option<Site<'s>> {
        let name = self.expand(site, site.get("ref")?)?;
        self.redefined(site, space, name).or_else(|| self.definition(site, space, name))
    }

    /// Checks that a local element or attribute either refers to a declaration or is one.
    pub(super) fn check_reference(&mut self, site: Site<'_>, code: &'static str, allowed: &[&str]) {
        if site.get("ref").is_none() {
            if site.get("name").is_none() {
                self.fault(site, code, format!("this `{}` needs `name` or `ref`", site.node.tag));
            }
            return;
        }
        let mut extra = site
            .node
            .attribute_names()
            .filter(|it| !matches!(*it, "ref" | "id") && !allowed.contains(it));
        if let Some(extra) = extra.next().or(site.node.children.first().map(|child| child.tag)) {
            self.fault(site, code, format!("`{extra}` cannot go with `ref`"));
        }
    }
}
