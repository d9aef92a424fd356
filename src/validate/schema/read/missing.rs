//! References to definitions that the schema lacks (section 5.3).
//!
//! The Recommendation lets a missing definition pass until a document needs it. That is done here
//! where it costs only whole documents: for a global element that no content model can hold, and for
//! the lists and unions that only such elements use. Anywhere else the constraints on the schema
//! could not be checked, so it is an error. So it is if no element is left to validate with.

use foldhash::HashMap;

use super::builder::{Builder, Gap};
use super::document::schema_error;
use super::grammar::version_hint;
use super::site::{Site, SiteKey, Space};
use crate::error::DOMError;
use crate::validate::schema::names::{Name, Symbol, namespace_in_words};

impl<'s> Builder<'s> {
    pub(super) fn report_missing(&mut self, site: Site<'s>, noun: &str, name: Name) {
        let namespace = self.out.symbols.text(name.namespace);
        let in_words = namespace_in_words(namespace);
        // A document that was not read is the one fault, however many names it would have had.
        let would_be_builtin = name.namespace == Symbol::XSD && noun == Space::Type.noun();
        if !would_be_builtin && let Some(why) = self.out.unread.get(namespace) {
            let message = format!("definitions in {in_words} are needed, but {why}");
            if self.named_as_unread.insert(name.namespace) {
                self.fault(site, "src-resolve", message);
            }
            return;
        }
        let message = format!("there is no {noun} {} in {in_words}", self.shown(name));
        if name.namespace == Symbol::XSD {
            let hint = version_hint(self.out.local(name));
            self.fault(site, "src-resolve", format!("{message}{hint}"));
        } else {
            self.gaps.push(Gap { site, message });
        }
    }

    /// Reports each gap: as a warning if all of them are harmless, or else as an error.
    pub(super) fn settle_gaps(&mut self) {
        let gaps = std::mem::take(&mut self.gaps);
        if gaps.is_empty() {
            return;
        }
        let incomplete = self.incomplete_definitions(&gaps);
        let is_harmless = incomplete.is_some_and(|incomplete| self.set_aside(&incomplete));
        for Gap { site, message } in gaps {
            let error = if is_harmless {
                let name = site.top.get("name").unwrap_or_default();
                let message = format!("{message}, so a document that uses `{name}` is invalid");
                DOMError::warning("missing-definition", message)
            } else {
                schema_error("src-resolve", message)
            };
            self.errors.push(error.at(site.locate()));
        }
    }

    /// Each definition that needs a missing one, with that gap. `None` if something is built of one.
    fn incomplete_definitions<'g>(
        &self,
        gaps: &'g [Gap<'s>],
    ) -> Option<HashMap<SiteKey, &'g Gap<'s>>> {
        let mut referrers = HashMap::<SiteKey, Vec<Site<'s>>>::default();
        for &(from, to) in &self.references {
            referrers.entry(to).or_default().push(from);
        }
        let mut incomplete = HashMap::default();
        let mut pending: Vec<_> = gaps.iter().map(|gap| (gap.site, gap)).collect();
        while let Some((site, gap)) = pending.pop() {
            if !self.stands_apart(site) {
                return None;
            }
            let definition = site.definition().key();
            incomplete.insert(definition, gap);
            let users = referrers.remove(&definition).unwrap_or_default();
            pending.extend(users.into_iter().map(|user| (user, gap)));
        }
        Some(incomplete)
    }

    /// Whether a reference from here is of no concern to any other part of the schema.
    fn stands_apart(&self, site: Site<'s>) -> bool {
        match site.node.tag {
            "element" if site.is_global() => {
                self.out.elements[self.element_ids[&site.key()]].head.is_none()
            }
            "list" | "union" => {
                site.top.tag == "simpleType" && std::ptr::eq(site.node, &site.top.children[0])
            }
            _ => false,
        }
    }

    /// Keeps documents from using these definitions. Tells whether some root element is left.
    fn set_aside(&mut self, incomplete: &HashMap<SiteKey, &Gap<'s>>) -> bool {
        for (key, gap) in incomplete {
            let why = format!("the schema is incomplete at {}: {}", gap.site.locate(), gap.message);
            if let Some(&id) = self.element_ids.get(key) {
                self.out.elements[id].is_abstract = true;
                self.out.incomplete_elements.insert(id, why);
            } else if let Some(&id) = self.type_ids.get(key) {
                self.out.types[id].is_abstract = true;
                self.out.incomplete_types.insert(id, why);
            }
        }
        self.out.global_elements.values().any(|&id| !self.out.elements[id].is_abstract)
    }
}
