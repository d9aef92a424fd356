//! The steps of a compilation.

use std::sync::Arc;

use super::builder::{Builder, WORK_LIMIT};
use super::site::{Site, Space};
use super::sources::Sources;
use super::unit::Unit;
use crate::error::{DOMError, ErrorKind, Reporter, Severity};
use crate::validate::schema::components::Components;

fn has_error(errors: &[DOMError]) -> bool {
    errors.iter().any(|error| error.severity() > Severity::Warning)
}

impl Sources<'_> {
    /// The components, unless there is an error; and all errors and warnings.
    pub(crate) fn compile(&mut self) -> (Option<Components>, Vec<DOMError>) {
        let failure = self.add_builtins().err();
        let mut errors = std::mem::take(&mut self.errors);
        errors.extend(failure);
        if has_error(&errors) {
            return (None, errors);
        }
        let out = Components {
            unread: self.unread(),
            imports_xml: self.imports_xml(),
            symbols: std::mem::take(&mut self.symbols),
            ..Components::default()
        };
        let budget = WORK_LIMIT - self.steps_taken;
        let mut builder = Builder { out, errors, budget, ..Builder::default() };
        builder.run(&self.units, self.allows_ambiguity);
        let Builder { out, mut errors, budget, .. } = builder;
        self.steps_taken = WORK_LIMIT - budget;
        if budget == 0 && !errors.iter().any(|error| error.kind() == ErrorKind::Limit) {
            errors.push(DOMError::limit(format!(
                "the schema passes the limit of {WORK_LIMIT} steps to compile it"
            )));
        }
        ((!has_error(&errors)).then_some(out), errors)
    }

    /// Lets more documents be added, to make a schema that has the symbols of the one just compiled.
    pub(crate) fn go_on_from(&mut self, compiled: &Components) {
        self.symbols = compiled.symbols.clone();
    }
}

impl Components {
    /// Reports what a compilation has found, and gives its result if it has one.
    pub(crate) fn unless_wrong(
        compiled: Option<Self>,
        errors: Vec<DOMError>,
        reporter: &Reporter<'_>,
    ) -> Result<Arc<Self>, DOMError> {
        errors.into_iter().try_for_each(|error| reporter.report(error))?;
        if compiled.is_none() {
            reporter.insist()?;
        }
        let incorrect =
            || DOMError::fatal(ErrorKind::Schema, "invalid-schema", "the schema is not correct");
        compiled.map(Arc::new).ok_or_else(incorrect)
    }
}

impl<'s> Builder<'s> {
    fn run(&mut self, units: &'s [Unit], allows_ambiguity: bool) {
        self.add_builtin_types();
        let mut globals = self.list_definitions(units);
        let redefinitions = self.apply_redefinitions(units);
        globals.extend(&redefinitions);
        self.number_components(units, &globals);
        globals.into_iter().for_each(|site| self.build_global(site));
        let mut next = 0;
        while next < self.drafts.len() {
            self.built(next);
            next += 1;
        }
        (0..self.out.constraints.len()).for_each(|id| self.finish_constraint(id));
        if self.budget > 0 {
            self.settle_gaps();
        }
        // What follows would mostly echo the faults that there are.
        if has_error(&self.errors) || self.budget == 0 {
            return;
        }
        (0..self.out.elements.len()).for_each(|id| self.finish_element(id));
        redefinitions.into_iter().for_each(|site| self.check_redefinition(site));
        (0..self.drafts.len()).for_each(|id| self.check_restriction(id));
        self.build_models(allows_ambiguity);
    }

    fn build_global(&mut self, site: Site<'s>) {
        let name = self.name_of(site);
        match Space::of(site.node.tag) {
            Some(Space::Type) => {
                let id = self.type_id(site);
                self.out.global_types.insert(name, id);
            }
            Some(Space::Element) => {
                let id = self.global_element(site);
                self.out.global_elements.extend(id.map(|id| (name, id)));
            }
            Some(Space::Attribute) => {
                let attribute = self.attribute_declaration(site);
                self.out.global_attributes.insert(name, attribute);
            }
            Some(Space::Group) => _ = self.named_group(site),
            Some(Space::AttributeGroup) => _ = self.attribute_group(site),
            _ if site.get("public").or(site.get("system")).is_none() => {
                self.fault(site, "n-props-correct", "a notation needs `public` or `system`");
            }
            _ => {}
        }
    }
}
