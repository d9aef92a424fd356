//! The attributes of an element (sections 3.2.4 and 3.4.4).

use super::keys::Field;
use super::run::{Finding, Step};
use super::translation::spelled;
use crate::error::{DOMError, Outcome};
use crate::event::Source;
use crate::text::AttributeRecord;
use crate::validate::schema::components::{Attribute, ONE_ID, Type};
use crate::validate::schema::datatypes::Role;
use crate::validate::schema::names::{Name, Symbol, namespace_in_words};
use crate::validate::schema::wildcard::Processing;
use crate::validate::unread::unread_in;
use crate::validate::words::{Quoted, join, quote_some};

impl<'a, S: Source> Step<'a, S> {
    #[inline(never)]
    pub(super) fn attributes(&mut self, of_type: &'a Type, records: &[AttributeRecord]) -> Outcome {
        let mut expected = 0;
        let mut has_wild_id = false;
        for (ordinal, record) in records.iter().enumerate() {
            let name = self.name(record.name, false);
            let attribute = match of_type.attribute(name) {
                Some(declared) => {
                    expected += usize::from(declared.is_expected());
                    declared
                }
                None if self.cx.names().record(record.name).is_declaration() => continue,
                None => {
                    let Some(global) = self.undeclared_attribute(of_type, name, record)? else {
                        continue;
                    };
                    if global.is_id() {
                        if has_wild_id || of_type.attributes.iter().any(Attribute::is_id) {
                            self.fault(Some(record), "cvc-complex-type.5", ONE_ID.to_owned())?;
                        }
                        has_wild_id = true;
                    }
                    global
                }
            };
            self.attribute(attribute, ordinal, record)?;
        }
        if expected < of_type.expected_attributes {
            for attribute in of_type.attributes.iter().filter(|it| it.is_expected()) {
                if !records.iter().any(|record| self.name(record.name, false) == attribute.name) {
                    self.absent_attribute(attribute)?;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn attribute(
        &mut self,
        attribute: &'a Attribute,
        ordinal: usize,
        record: &AttributeRecord,
    ) -> Outcome {
        let text = self.cx.text(record.value());
        let is_field = self.is_field();
        let actual = match unread_in(self.cx, record).next() {
            Some(reference) => self.unread_entity(&reference.name, Some(record)).map(|()| None)?,
            None => self.check_value(
                &attribute.datatype,
                text,
                Some(record),
                is_field || attribute.fixed().is_some(),
            )?,
        };
        if is_field {
            self.offer_value(Some(attribute.name), text, actual.is_some());
        }
        let run = &mut *self.run;
        if run.wanted.types {
            run.findings.push(Finding::AttributeType(ordinal, attribute.datatype.id));
        }
        let Some(actual) = actual else { return Ok(()) };
        if actual.role == Some(Role::Id) && run.wanted.defaults_and_ids {
            run.findings.push(Finding::Id(ordinal));
        }
        if run.wanted.values && actual.white_space.apply(text) != text {
            run.findings
                .push(Finding::AttributeValue(ordinal, actual.white_space.apply(text).into()));
        }
        self.check_fixed(attribute.fixed(), text, Some(record))
    }

    /// The global declaration for an attribute that its element's type does not name, if one applies.
    fn undeclared_attribute(
        &mut self,
        of_type: &Type,
        name: Name,
        record: &AttributeRecord,
    ) -> Result<Option<&'a Attribute>, DOMError> {
        let global = self.schema.global_attributes.get(&name);
        let wildcard =
            of_type.attribute_wildcard.as_ref().filter(|it| it.namespaces.allows(name.namespace));
        let shown = Quoted(self.cx.names().qualified(record.name));
        match (wildcard.map(|it| it.processing), global) {
            (_, Some(_)) if name.namespace == Symbol::XSI => return Ok(global),
            (Some(Processing::Lax), _)
                if name.namespace == Symbol::XML && !self.schema.imports_xml => {}
            (Some(Processing::Lax | Processing::Strict), Some(_)) => return Ok(global),
            (Some(Processing::Skip | Processing::Lax), _) => {}
            (Some(Processing::Strict), None) => {
                let cause = self.unread_cause(spelled(self.cx, record.name, false).0);
                let message = format!("the attribute {shown} is not declared{cause}");
                self.fault(Some(record), "cvc-complex-type.3.2.2", message)?;
            }
            (None, _) => {
                let declared = of_type.attributes.iter().map(|it| it.name);
                let hint = match declared.clone().find(|it| it.local == name.local) {
                    Some(twin) => format!(
                        "; it is in {}, but is expected in {}",
                        namespace_in_words(spelled(self.cx, record.name, false).0),
                        namespace_in_words(self.schema.symbols.text(twin.namespace))
                    ),
                    None if of_type.attributes.is_empty() => String::new(),
                    None => format!(
                        "; expected {}",
                        join(&quote_some(declared.map(|it| self.schema.local(it))), "or")
                    ),
                };
                self.fault(
                    Some(record),
                    "cvc-complex-type.3.2.2",
                    format!("the attribute {shown} is not allowed here{hint}"),
                )?;
            }
        }
        self.offer(Some(name), Field::Untyped);
        Ok(None)
    }

    fn absent_attribute(&mut self, attribute: &'a Attribute) -> Outcome {
        let (Some(preset), false) = (&attribute.preset, attribute.is_required) else {
            let namespace = match attribute.name.namespace {
                Symbol::NO_NAMESPACE => String::new(),
                other => format!(" in {}", namespace_in_words(self.schema.symbols.text(other))),
            };
            let message = format!(
                "the attribute {}{namespace} is required",
                Quoted(self.schema.local(attribute.name))
            );
            return self.fault(None, "cvc-complex-type.4", message);
        };
        if attribute.datatype.has_roles() {
            self.check_value(&attribute.datatype, &preset.text, None, false)?;
        }
        if self.is_field() {
            self.run.value.key.clone_from(&preset.key);
            self.offer_value(Some(attribute.name), &preset.text, true);
        }
        let run = &mut *self.run;
        if run.wanted.defaults_and_ids {
            run.findings
                .push(Finding::Default { name: attribute.name, value: preset.canonical.clone() });
        }
        Ok(())
    }
}
