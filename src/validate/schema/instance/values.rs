//! The value of an attribute or an element, and what it means to the rest of the document.

use super::ancestry::Spot;
use super::keys::{Field, TypedValue};
use super::run::{Run, Step};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::Source;
use crate::text::AttributeRecord;
use crate::validate::schema::components::Preset;
use crate::validate::schema::datatypes::{Datatype, Role};
use crate::validate::schema::names::Name;
use crate::validate::words::Quoted;

impl<'a, S: Source> Step<'a, S> {
    /// Checks a value, and takes note of its IDs. Gives the type that took it, if one did.
    #[inline(always)]
    pub(super) fn check_value(
        &mut self,
        datatype: &'a Datatype,
        text: &str,
        attribute: Option<&AttributeRecord>,
        wants_key: bool,
    ) -> Result<Option<&'a Datatype>, DOMError> {
        if !wants_key && datatype.accepts_all() {
            return Ok(Some(datatype));
        }
        let cx = self.cx;
        let resolve = |prefix: &str| cx.scope.resolve(cx.names(), prefix);
        match self.run.value.run(datatype, text, &resolve, wants_key) {
            Ok(actual) if self.run.value.roles.is_empty() => Ok(Some(actual)),
            Ok(actual) => self.note_roles(attribute).map(|()| Some(actual)),
            Err(fault) => {
                let error = fault.error(text, ErrorKind::Invalid, fault.code());
                self.report(error, attribute).map(|()| None)
            }
        }
    }

    /// Holds the value that was checked last, with its key, to the fixed one.
    #[inline(always)]
    pub(super) fn check_fixed(
        &self,
        fixed: Option<&Preset>,
        text: &str,
        attribute: Option<&AttributeRecord>,
    ) -> Outcome {
        let Some(fixed) = fixed.filter(|fixed| fixed.key != self.run.value.key) else {
            return Ok(());
        };
        let code = if attribute.is_some() { "cvc-au" } else { "cvc-elt.5.2.2.2.2" };
        let message = format!("{} is not the fixed value {}", Quoted(text), Quoted(&fixed.text));
        self.fault(attribute, code, message)
    }

    #[inline(never)]
    fn note_roles(&mut self, attribute: Option<&AttributeRecord>) -> Outcome {
        let mut roles = std::mem::take(&mut self.run.value.roles);
        for (role, name) in roles.drain(..) {
            let Run { ids, ancestry, paths, .. } = &mut *self.run;
            match role {
                Role::Id => {
                    if let Some(name) = ids.add(name) {
                        let message = format!("the ID {} is used twice", Quoted(&name));
                        self.fault(attribute, "cvc-id.2", message)?;
                    }
                }
                Role::IdRef => ids.add_reference(name, || Spot {
                    mark: S::mark(self.cx, self.place, None),
                    path: paths.of(ancestry, &self.schema.symbols),
                }),
                Role::Entity => {
                    let entity = self.cx.source.dtd().and_then(|dtd| dtd.entities.get(&name));
                    if entity.is_none_or(|entity| entity.notation.is_none()) {
                        let message = format!("{} names no unparsed entity", Quoted(&name));
                        self.fault(attribute, "cvc-datatype-valid.1.2.1", message)?;
                    }
                }
            }
        }
        self.run.value.roles = roles;
        Ok(())
    }

    #[inline(never)]
    pub(super) fn check_references(&mut self) -> Outcome {
        let source = &self.cx.source;
        self.run.ids.take_unresolved().into_iter().try_for_each(|(id, spot)| {
            let message = format!("no element has the ID {} (at {})", Quoted(&id), spot.path);
            let error = DOMError::error(ErrorKind::Invalid, "cvc-id.1", message);
            source.reporter().report(error.at(source.locate(&spot.mark)))
        })
    }

    /// Whether a field of a constraint might pick the innermost element, or an attribute of it.
    #[inline(always)]
    pub(super) fn is_field(&self) -> bool {
        self.run.keys.reaches(self.run.ancestry.depth())
    }

    /// Shows the innermost element, or an attribute of it, to the fields of constraints.
    pub(super) fn offer(&mut self, attribute: Option<Name>, field: Field) {
        self.run.keys.offer(self.schema, &self.run.ancestry.names, attribute, || field.clone());
    }

    /// The same with the value that was checked last.
    pub(super) fn offer_value(&mut self, attribute: Option<Name>, text: &str, is_valid: bool) {
        let Run { keys, ancestry, value, .. } = &mut *self.run;
        keys.offer(self.schema, &ancestry.names, attribute, || {
            if is_valid {
                Field::Value(TypedValue::new(&mut value.key, text))
            } else {
                Field::Invalid
            }
        });
    }
}
