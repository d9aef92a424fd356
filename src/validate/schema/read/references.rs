//! The names of definitions, and the look-up of what a name refers to (section 3.15.3).

use super::builder::Builder;
use super::site::{Site, Space};
use crate::validate::schema::names::{Name, Symbol, namespace_in_words, split_prefix};
use crate::validate::words::Quoted;

impl<'s> Builder<'s> {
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
        let (prefix, local) = split_prefix(qualified);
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
        site: Site<'s>,
        space: Space,
        name: Name,
    ) -> Option<Site<'s>> {
        let found = self.definitions.get(&(space, name)).copied();
        match found {
            Some(found) => self.references.push((site, found.key())),
            None => self.report_missing(site, space.noun(), name),
        }
        found
    }

    /// If `name` is that of the redefinition which `site` is part of, what that one replaces.
    pub(super) fn redefined(
        &mut self,
        site: Site<'_>,
        space: Space,
        name: Name,
    ) -> Option<Site<'s>> {
        let top = site.definition();
        let replaced = *self.replaced.get(&top.key())?;
        (Space::of(top.node.tag) == Some(space) && self.name_of(top) == name).then_some(replaced)
    }

    /// The definition that the attribute `ref` names.
    pub(super) fn referent(&mut self, site: Site<'s>, space: Space) -> Option<Site<'s>> {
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
