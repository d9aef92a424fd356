//! Which namespace nodes are written: section 2.3 of Canonical XML, and 3 of the exclusive form.

use super::subset::Subset;
use crate::dom::Slot;
use crate::error::{DOMError, ErrorKind};
use crate::query::{Place, namespace_nodes};

/// Prefixes with their namespaces. The default namespace has the empty prefix.
type Pairs<'a> = Vec<(&'a str, &'a str)>;

pub(super) struct Namespaces<'a> {
    /// For the exclusive form: the prefixes that are treated inclusively all the same.
    inclusive_prefixes: Option<&'a [String]>,
    /// For each written ancestor: its namespace nodes in the set, and the length of `utilized`.
    open: Vec<(Pairs<'a>, usize)>,
    /// What each prefix stood for at the nearest written ancestor that uses it in a name.
    utilized: Pairs<'a>,
}

impl<'a> Namespaces<'a> {
    pub(super) fn new(inclusive_prefixes: Option<&'a [String]>) -> Self {
        Self { inclusive_prefixes, open: Vec::new(), utilized: Vec::new() }
    }

    /// The declarations to write for an element, in order. If it is in the set, it is entered.
    pub(super) fn declarations(
        &mut self,
        subset: &Subset<'a>,
        element: u32,
    ) -> Result<Pairs<'a>, DOMError> {
        let is_written = subset.has(element);
        if !is_written && !subset.may_have_namespaces(element) {
            return Ok(Vec::new());
        }
        let in_scope = namespace_nodes(subset.store, subset.outline.slots[element as usize]);
        let numbered = in_scope.iter().zip(1..).filter(|(pair, _)| pair.0 != "xml");
        let chosen =
            numbered.filter(|&(_, n)| subset.has_namespace(Place::at(element).with_namespace(n)));
        let chosen: Pairs<'a> = chosen.map(|(&pair, _)| pair).collect();

        let outer = self.open.last().map_or(&[][..], |(outer, _)| outer);
        let no_default = (is_written && namespace_of(&chosen, "").is_empty()).then_some(("", ""));
        let mut declarations: Pairs<'a> = chosen.iter().copied().chain(no_default).collect();
        declarations.retain(|&(prefix, namespace)| {
            self.is_inclusive(prefix) && namespace_of(outer, prefix) != namespace
        });
        if is_written {
            let utilized_before = self.utilized.len();
            for prefix in utilized_prefixes(subset, element, &in_scope)? {
                let namespace = namespace_of(&chosen, prefix);
                if !self.is_inclusive(prefix) && namespace_of(&self.utilized, prefix) != namespace {
                    self.utilized.push((prefix, namespace));
                    // Only the default namespace can be undeclared.
                    if prefix.is_empty() || !namespace.is_empty() {
                        declarations.push((prefix, namespace));
                    }
                }
            }
            self.open.push((chosen, utilized_before));
        }
        declarations.sort_unstable();
        Ok(declarations)
    }

    pub(super) fn leave(&mut self) {
        if let Some((_, utilized_before)) = self.open.pop() {
            self.utilized.truncate(utilized_before);
        }
    }

    fn is_inclusive(&self, prefix: &str) -> bool {
        self.inclusive_prefixes.is_none_or(|listed| listed.iter().any(|it| it == prefix))
    }
}

/// The last namespace that is listed for a prefix; empty if there is none.
fn namespace_of<'a>(pairs: &[(&str, &'a str)], prefix: &str) -> &'a str {
    pairs.iter().rfind(|pair| pair.0 == prefix).map_or("", |pair| pair.1)
}

/// The prefixes of an element and of its attributes in the set.
fn utilized_prefixes<'a>(
    subset: &Subset<'a>,
    element: u32,
    in_scope: &[(&str, &str)],
) -> Result<Vec<&'a str>, DOMError> {
    let (store, outline) = (subset.store, &subset.outline);
    let prefix = |slot: Slot| {
        let (names, name) = (store.names(), store.name(slot));
        let prefix = names.prefix(name);
        let (bound, is_level_1) = (namespace_of(in_scope, prefix), names.record(name).level_1);
        if prefix.is_empty()
            || (!bound.is_empty() && (is_level_1 || bound == names.namespace(name)))
        {
            return Ok(prefix);
        }
        let message = format!(
            "the prefix of `{}` is not declared; call `normalize_document` first",
            names.qualified(name)
        );
        Err(DOMError::fatal(ErrorKind::Content, "no-canonical-form", message))
    };
    let mut prefixes = vec![prefix(outline.slots[element as usize])?];
    for attribute in
        (element + 1..outline.content_starts[element as usize]).filter(|&it| subset.has(it))
    {
        let prefix = prefix(outline.slots[attribute as usize])?;
        prefixes.extend((!prefix.is_empty()).then_some(prefix));
    }
    Ok(prefixes)
}
