//! The start of an element: its declaration and its type (section 3.3.4).

use super::ancestry::Spot;
use super::run::{Frame, Run, Step, TextRule};
use super::translation::spelled;
use crate::error::{DOMError, Outcome};
use crate::event::{Source, StartTag};
use crate::text::AttributeRecord;
use crate::validate::schema::components::{ANY_TYPE, ConstraintId, Content, Element, Type, TypeId};
use crate::validate::schema::content::{ElementId, Matched};
use crate::validate::schema::names::{Name, Symbol};
use crate::validate::schema::wildcard::Processing;

impl<S: Source> Step<'_, S> {
    #[inline(always)]
    pub(super) fn start_element(&mut self, tag: &StartTag<S::Place>) -> Outcome {
        let (schema, cx) = (self.schema, self.cx);
        let records = cx.attributes(tag);
        let name = self.name(tag.name, true);
        let id = match self.match_child(name) {
            Matched::Element(id) => Some(id),
            Matched::Wildcard(Processing::Skip) => {
                self.run.skipped = 1;
                return Ok(());
            }
            other => self.find_declaration(other, tag, name)?,
        };
        self.run.ancestry.enter(name, || spelled(cx, tag.name, true).1);
        let element = id.map(|id| &schema.elements[id]);
        let mut type_id = element.map_or(ANY_TYPE, |element| element.type_id);
        let mut is_nil = false;
        if records.iter().any(|record| self.name(record.name, false).namespace == Symbol::XSI) {
            type_id = self.xsi_type(records, element)?.unwrap_or(type_id);
            is_nil = self.is_nil(records, element)?;
        }
        let of_type = &schema.types[type_id];
        if of_type.is_abstract || element.is_some_and(|element| element.is_abstract) {
            self.refuse_abstract(id, type_id)?;
        }
        let constraints = element.map_or(&[][..], |element| &element.constraints);
        if self.run.keys.ledger.has_open_scopes() || !constraints.is_empty() {
            self.start_keys(constraints, of_type, records)?;
        }
        let text = if is_nil { TextRule::Refuse } else { self.text_rule(element, of_type) };
        let run = &mut *self.run;
        run.text.clear();
        let progress = run.models.begin(of_type.model.as_ref());
        run.open.push(Frame {
            type_id,
            element: id,
            progress,
            text,
            is_nil,
            has_children: false,
            is_astray: false,
            has_misplaced_child: false,
        });
        if records.is_empty() && of_type.expected_attributes == 0 {
            return Ok(());
        }
        self.attributes(of_type, records)
    }

    /// For an element that a wildcard has matched, or nothing has.
    #[inline(never)]
    fn find_declaration(
        &mut self,
        matched: Matched,
        tag: &StartTag<S::Place>,
        name: Name,
    ) -> Result<Option<ElementId>, DOMError> {
        let global = self.schema.global_elements.get(&name).copied();
        let Matched::Wildcard(processing) = matched else {
            return Ok(self.refuse_child(tag.name, name, matched)?.or(global));
        };
        let needs_one = processing == Processing::Strict;
        if needs_one && global.is_none() && self.xsi(self.cx.attributes(tag), "type").is_none() {
            self.undeclared(tag.name, name)?;
        }
        Ok(global)
    }

    #[inline(always)]
    fn text_rule(&self, element: Option<&Element>, of_type: &Type) -> TextRule {
        match &of_type.content {
            Content::Empty => TextRule::Refuse,
            Content::Elements => TextRule::OnlySpace,
            _ if element.is_some_and(|element| element.fixed().is_some()) => TextRule::Collect,
            Content::Simple(datatype)
                if !datatype.accepts_all() || self.run.wanted.values || self.is_field() =>
            {
                TextRule::Collect
            }
            Content::Mixed
                if self.run.wanted.values && element.is_some_and(|it| it.preset.is_some()) =>
            {
                TextRule::Collect
            }
            _ => TextRule::Ignore,
        }
    }

    #[cold]
    fn refuse_abstract(&self, element: Option<ElementId>, type_id: TypeId) -> Outcome {
        let (schema, name) = (self.schema, self.innermost());
        let of_element = element.and_then(|id| schema.incomplete_elements.get(&id));
        if let Some(why) = of_element.or(schema.incomplete_types.get(&type_id)) {
            self.fault(None, "cvc-elt.1", format!("{name} cannot be validated, because {why}"))
        } else if element.is_some_and(|id| schema.elements[id].is_abstract) {
            let message = format!("{name} is abstract; use a member of its substitution group");
            self.fault(None, "cvc-elt.2", message)
        } else {
            let message = format!("the type of {name} is abstract; name another with `xsi:type`");
            self.fault(None, "cvc-type.2", message)
        }
    }

    #[inline(never)]
    fn start_keys(
        &mut self,
        own: &[ConstraintId],
        of_type: &Type,
        records: &[AttributeRecord],
    ) -> Outcome {
        let attributes = records
            .iter()
            .fold(of_type.defaults, |bits, it| bits.with(self.name(it.name, false).local));
        let Run { keys, ancestry, paths, .. } = &mut *self.run;
        keys.start(self.schema, &ancestry.names, attributes, own, || Spot {
            mark: S::mark(self.cx, self.place, None),
            path: paths.of(ancestry, &self.schema.symbols),
        });
        keys.passed_limit().map_or(Ok(()), |message| self.limit(message))
    }
}
