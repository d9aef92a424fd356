//! The search through a list of catalogs (section 7).

use std::cmp::Reverse;
use std::sync::Arc;

use foldhash::HashSet;

use super::entries::{Entries, Entry, Identifier, Rule};
use super::files::{CatalogFile, FurtherFiles};
use super::identifiers::{normal_public_id, normal_uri, unwrap_urn};
use super::rewrite::rewrite;

/// The identifiers that are looked for, in their normal forms and in the order of their trial.
#[derive(Debug)]
pub(super) struct Query(Vec<(Identifier, String)>);

/// What one file says to a query.
enum Finding<'e> {
    /// The search ends, without a result if a rewritten URI was refused.
    Mapped(Option<String>),
    /// The search starts anew in the catalogs of these entries, for this identifier alone.
    Delegated(Identifier, Vec<&'e Entry>),
    Nothing,
}

/// A catalog that is still to be searched.
enum Pending {
    Loaded(Arc<CatalogFile>),
    Named(String),
}

impl Query {
    /// Section 7.1.1. A system identifier that is a URN counts only as a public identifier.
    pub(super) fn external(public_id: Option<&str>, system_id: Option<&str>) -> Self {
        let public_id = public_id.map(normal_public_id).map(|id| unwrap_urn(&id).unwrap_or(id));
        let mut ids = Vec::new();
        let unwrapped = system_id.and_then(unwrap_urn);
        if unwrapped.is_none() {
            ids.extend(system_id.map(|id| (Identifier::System, normal_uri(id))));
        }
        ids.extend(public_id.or(unwrapped).map(|id| (Identifier::Public, id)));
        Self(ids)
    }

    /// Section 7.2.1.
    pub(super) fn uri(uri: &str) -> Self {
        Self(vec![match unwrap_urn(uri) {
            Some(id) => (Identifier::Public, id),
            None => (Identifier::Uri, normal_uri(uri)),
        }])
    }

    /// Sections 7.1.2 and 7.2.2.
    pub(super) fn search(
        mut self,
        first: &[Arc<CatalogFile>],
        further: &FurtherFiles,
    ) -> Option<String> {
        let mut pending: Vec<_> = first.iter().rev().cloned().map(Pending::Loaded).collect();
        let mut searched = HashSet::default();
        while let Some(next) = pending.pop() {
            let file = match next {
                Pending::Loaded(file) => Some(file),
                Pending::Named(uri) => further.get(&uri),
            };
            let Some(file) = file else { continue };
            // A file may answer otherwise once a delegation has dropped an identifier.
            if !searched.insert((file.identity.clone(), self.0.len())) {
                continue;
            }
            match self.find_in(&file.entries) {
                Finding::Mapped(uri) => return uri,
                Finding::Delegated(kept, entries) => {
                    self.0.retain(|(identifier, _)| *identifier == kept);
                    let catalogs = entries.iter().rev().map(|entry| entry.target.clone());
                    pending = catalogs.map(Pending::Named).collect();
                }
                Finding::Nothing => {
                    let catalogs = file.entries.next_catalogs.iter().rev().cloned();
                    pending.extend(catalogs.map(Pending::Named));
                }
            }
        }
        None
    }

    fn find_in<'e>(&self, entries: &'e Entries) -> Finding<'e> {
        let has_both = self.0.len() > 1;
        for (identifier, id) in &self.0 {
            let needs_preference = has_both && *identifier == Identifier::Public;
            let applies = |entry: &&Entry| {
                entry.identifier == *identifier
                    && (entry.prefers_public || !needs_preference)
                    && entry.matches(id)
            };
            let mut matches: Vec<_> = entries.listed.iter().filter(applies).collect();
            matches.sort_by_key(|entry| (entry.rule, Reverse(entry.pattern.len())));
            let Some(best) = matches.first() else { continue };
            return match best.rule {
                Rule::Exact | Rule::Suffix => Finding::Mapped(Some(best.target.clone())),
                Rule::Rewrite => Finding::Mapped(rewrite(&best.target, &id[best.pattern.len()..])),
                Rule::Delegate => Finding::Delegated(*identifier, matches),
            };
        }
        Finding::Nothing
    }
}
