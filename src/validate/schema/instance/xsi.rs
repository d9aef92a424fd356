//! `xsi:type` and `xsi:nil` (section 3.3.4, clauses 3 and 4).

use super::run::Step;
use crate::error::DOMError;
use crate::event::Source;
use crate::text::AttributeRecord;
use crate::validate::schema::components::{Element, TypeId};
use crate::validate::schema::names::{Symbol, split_prefix};
use crate::validate::words::Quoted;

impl<S: Source> Step<'_, S> {
    pub(super) fn xsi<'r>(
        &mut self,
        records: &'r [AttributeRecord],
        local: &str,
    ) -> Option<&'r AttributeRecord> {
        records.iter().find(|record| {
            let name = self.name(record.name, false);
            name.namespace == Symbol::XSI && self.schema.local(name) == local
        })
    }

    pub(super) fn xsi_type(
        &mut self,
        records: &[AttributeRecord],
        element: Option<&Element>,
    ) -> Result<Option<TypeId>, DOMError> {
        let Some(record) = self.xsi(records, "type") else { return Ok(None) };
        let (schema, text) = (self.schema, self.cx.text(record.value()).trim());
        let (prefix, local) = split_prefix(text);
        let namespace = match self.cx.scope.resolve(self.cx.names(), prefix) {
            // The check of the attribute's value reports it.
            None if !prefix.is_empty() => return Ok(None),
            namespace => namespace.unwrap_or_default(),
        };
        let Some(&id) = schema.global_types.get(&schema.symbols.find(namespace, local)) else {
            let message =
                format!("the schema has no type {}{}", Quoted(text), self.unread_cause(namespace));
            return self.fault(Some(record), "cvc-elt.4.2", message).map(|()| None);
        };
        if element.is_some_and(|it| {
            !schema.derives(id, it.type_id, it.blocks | schema.types[it.type_id].blocks)
        }) {
            let message = format!(
                "{} does not derive from the type of {} in a way that it allows",
                Quoted(text),
                self.innermost()
            );
            self.fault(Some(record), "cvc-elt.4.3", message)?;
        }
        Ok(Some(id))
    }

    pub(super) fn is_nil(
        &mut self,
        records: &[AttributeRecord],
        element: Option<&Element>,
    ) -> Result<bool, DOMError> {
        let (Some(record), Some(element)) = (self.xsi(records, "nil"), element) else {
            return Ok(false);
        };
        let is_nil = matches!(self.cx.text(record.value()).trim(), "true" | "1");
        if !element.is_nillable {
            self.fault(
                Some(record),
                "cvc-elt.3.1",
                format!("{} is not nillable", self.innermost()),
            )?;
        } else if is_nil && element.fixed().is_some() {
            self.fault(
                Some(record),
                "cvc-elt.3.2.2",
                format!("{} has a fixed value, and cannot be nil", self.innermost()),
            )?;
        }
        Ok(is_nil && element.is_nillable)
    }
}
