//! The start, the text and the end of an element (sections 3.3.4 and 3.4.4).

use super::keys::Field;
use super::run::{Finding, Frame, Step, TextRule};
use crate::error::{DOMError, Outcome};
use crate::event::{Source, StartTag};
use crate::text::{AttributeRecord, NameId, Value};
use crate::validate::schema::allowance::MAX_AUTOMATA_MIB;
use crate::validate::schema::components::{ANY_TYPE, Content, Element, TypeId};
use crate::validate::schema::content::{ElementId, MAX_READINGS, Matched};
use crate::validate::schema::datatypes::Datatype;
use crate::validate::schema::names::{Name, Symbol};
use crate::validate::schema::wildcard::Processing;
use crate::validate::words::Quoted;

impl<'a, S: Source> Step<'a, S> {
    #[inline]
    pub(super) fn start_element(&mut self, tag: &StartTag<S::Place>) -> Outcome {
        let (schema, records) = (self.schema, self.cx.attributes(tag));
        let name = self.name(tag.name, true);
        let (id, is_strict) = match self.match_child(tag.name, name)? {
            Matched::Element(id) => (Some(id), true),
            Matched::Wildcard(Processing::Skip) => {
                self.run.skipped = 1;
                return Ok(());
            }
            other => (
                schema.global_elements.get(&name).copied(),
                matches!(other, Matched::Wildcard(Processing::Strict)),
            ),
        };
        let element = id.map(|id| &schema.elements[id]);
        let has_xsi =
            records.iter().any(|record| self.name(record.name, false).namespace == Symbol::XSI);
        if id.is_none() && is_strict && self.xsi(records, "type").is_none() {
            self.undeclared(tag.name, name)?;
        }
        self.run.path.push(name);
        let mut type_id = element.map_or(ANY_TYPE, |element| element.type_id);
        let mut is_nil = false;
        if has_xsi {
            type_id = self.xsi_type(records, element)?.unwrap_or(type_id);
            is_nil = self.is_nil(records, element)?;
        }
        let of_type = &schema.types[type_id];
        if element.is_some_and(|element| element.is_abstract) {
            self.fault(
                None,
                "cvc-elt.2",
                format!("{} is abstract; use a member of its substitution group", self.innermost()),
            )?;
        } else if of_type.is_abstract {
            self.fault(
                None,
                "cvc-type.2",
                format!(
                    "the type of {} is abstract; name another with `xsi:type`",
                    self.innermost()
                ),
            )?;
        }
        let constraints = element.map_or(&[][..], |element| &element.constraints);
        if (self.run.keys.is_active() || !constraints.is_empty())
            && let Err(limit) = self
                .run
                .keys
                .start(schema, &self.run.path, constraints, || S::mark(self.cx, self.place, None))
        {
            self.fault(None, "limit-exceeded", limit)?;
        }
        let run = &mut *self.run;
        let is_fixed = element.is_some_and(|element| element.fixed().is_some());
        let text = match &of_type.content {
            _ if is_nil => TextRule::Refuse,
            Content::Empty => TextRule::Refuse,
            Content::Elements => TextRule::OnlySpace,
            _ if is_fixed => TextRule::Collect,
            Content::Simple(datatype)
                if !datatype.accepts_all()
                    || run.wanted.values
                    || run.keys.reaches(run.path.len()) =>
            {
                TextRule::Collect
            }
            _ => TextRule::Ignore,
        };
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
        });
        if records.is_empty() && of_type.expected_attributes == 0 {
            return Ok(());
        }
        self.attributes(of_type, records)
    }

    /// Moves the parent's content model on. After an error the child is judged by its name alone.
    #[inline]
    fn match_child(&mut self, id: NameId, name: Name) -> Result<Matched, DOMError> {
        let run = &mut *self.run;
        let Some(parent) = run.open.last_mut() else {
            return Ok(run.root.map_or(Matched::Wildcard(Processing::Strict), Matched::Element));
        };
        parent.has_children = true;
        let matched = match &self.schema.types[parent.type_id].model {
            Some(model) if !parent.is_nil => run.models.step(model, &mut parent.progress, name),
            _ => Matched::Nothing,
        };
        if let Matched::Nothing | Matched::TooManyReadings | Matched::TooLarge = matched {
            return self.refuse_child(id, name, matched);
        }
        parent.is_astray = false;
        Ok(matched)
    }

    #[cold]
    fn refuse_child(
        &mut self,
        id: NameId,
        name: Name,
        matched: Matched,
    ) -> Result<Matched, DOMError> {
        let Some(parent) = self.run.open.last() else { return Ok(matched) };
        let of_type = &self.schema.types[parent.type_id];
        let declaration: Option<ElementId> =
            of_type.model.as_ref().and_then(|model| model.declaration_of(name));
        let refusal = |why| {
            format!(
                "{} is not allowed here; {} {why}",
                Quoted(self.cx.names().qualified(id)),
                self.innermost()
            )
        };
        match of_type.content {
            _ if matches!(matched, Matched::TooManyReadings) => {
                let message = format!(
                    "nested counts let the content be read in more ways than the limit of {MAX_READINGS}"
                );
                self.fault(None, "limit-exceeded", message)?;
            }
            _ if matches!(matched, Matched::TooLarge) => {
                let message =
                    format!("the schema's automata pass the limit of {MAX_AUTOMATA_MIB} MiB");
                self.fault(None, "limit-exceeded", message)?;
            }
            _ if parent.is_astray && (declaration.is_some() || of_type.model.is_none()) => {}
            _ if parent.is_nil => self.fault(None, "cvc-elt.3.2.1", refusal("is nil"))?,
            Content::Empty => self.fault(None, "cvc-complex-type.2.1", refusal("must be empty"))?,
            Content::Simple(_) => {
                self.fault(None, "cvc-complex-type.2.2", refusal("holds only text"))?
            }
            _ => self.unexpected_child(parent, id, name)?,
        }
        self.go_astray();
        Ok(declaration.map_or(Matched::Nothing, Matched::Element))
    }

    pub(super) fn go_astray(&mut self) {
        if let Some(frame) = self.run.open.last_mut() {
            frame.is_astray = true;
        }
    }

    fn xsi<'r>(
        &mut self,
        records: &'r [AttributeRecord],
        local: &str,
    ) -> Option<&'r AttributeRecord> {
        records.iter().find(|record| {
            let name = self.name(record.name, false);
            name.namespace == Symbol::XSI && self.schema.local(name) == local
        })
    }

    fn xsi_type(
        &mut self,
        records: &[AttributeRecord],
        element: Option<&Element>,
    ) -> Result<Option<TypeId>, DOMError> {
        let Some(record) = self.xsi(records, "type") else { return Ok(None) };
        let (schema, text) = (self.schema, self.cx.text(record.value()).trim());
        let (prefix, local) = text.split_once(':').unwrap_or(("", text));
        let name = match self.cx.scope.resolve(self.cx.names(), prefix) {
            // The check of the attribute's value reports it.
            None if !prefix.is_empty() => return Ok(None),
            namespace => schema.symbols.find(namespace.unwrap_or_default(), local),
        };
        let Some(&id) = schema.global_types.get(&name) else {
            let message =
                format!("the schema has no type {}{}", Quoted(text), self.unread_cause(name));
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

    fn is_nil(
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

    /// For text that the innermost element does not allow. It is reported once.
    #[cold]
    pub(super) fn refuse_text(&mut self, value: Value) -> Outcome {
        let Some(frame) = self.run.open.last_mut() else { return Ok(()) };
        let (code, why) = match std::mem::replace(&mut frame.text, TextRule::Ignore) {
            _ if frame.is_nil => ("cvc-elt.3.2.1", "is nil"),
            TextRule::OnlySpace => ("cvc-complex-type.2.3", "holds only elements"),
            _ => ("cvc-complex-type.2.1", "must be empty"),
        };
        let text = match self.cx.text(value).trim() {
            "" => "white space".to_owned(),
            text => format!("the text {}", Quoted(text)),
        };
        self.fault(None, code, format!("{text} is not allowed here; {} {why}", self.innermost()))
    }

    #[inline]
    pub(super) fn end_element(&mut self) -> Outcome {
        let schema = self.schema;
        let Some(frame) = self.run.open.pop() else { return Ok(()) };
        let (of_type, element) =
            (&schema.types[frame.type_id], frame.element.map(|id| &schema.elements[id]));
        let depth = self.run.path.len();

        if let Some(model) = &of_type.model
            && !(frame.is_nil || frame.is_astray || self.run.models.may_end(model, frame.progress))
        {
            self.incomplete(&frame)?;
        }
        self.run.models.end(frame.progress);
        match &of_type.content {
            Content::Simple(datatype) if frame.text == TextRule::Collect && !frame.is_astray => {
                let text = std::mem::take(&mut self.run.text);
                self.simple_content(datatype, element, &text)?;
                self.run.text = text;
            }
            content => {
                if frame.text == TextRule::Collect && !frame.is_astray {
                    self.fixed_mixed_content(&frame, element)?;
                }
                if self.run.keys.reaches(depth) {
                    self.run.keys.offer(schema, &self.run.path, None, || match content {
                        Content::Simple(_) if frame.is_nil => Field::Nil,
                        Content::Simple(_) => Field::Invalid,
                        _ => Field::NotSimple,
                    });
                }
            }
        }
        if self.run.wanted.types && (element.is_some() || frame.type_id != ANY_TYPE) {
            self.run.findings.push(Finding::Type(frame.type_id));
        }
        if self.run.keys.is_active() {
            self.run.keys.end(schema, depth, element.map_or(&[], |element| &element.constraints));
            let source = &self.cx.source;
            for violation in self.run.keys.violations.drain(..) {
                source.reporter().report(violation.into_error(|mark| source.locate(mark)))?;
            }
        }
        self.run.path.pop();
        if depth == 1 { self.check_references() } else { Ok(()) }
    }

    fn simple_content(
        &mut self,
        datatype: &'a Datatype,
        element: Option<&Element>,
        given: &str,
    ) -> Outcome {
        let is_field = self.run.keys.reaches(self.run.path.len());
        let preset = element.and_then(|element| element.preset.as_ref());
        let default = preset.filter(|_| given.is_empty());
        let text = default.map_or(given, |preset| &preset.text);
        let fixed = preset.filter(|preset| preset.is_fixed && default.is_none());
        let actual = match default {
            // Its prefix was bound in the schema, and need not be here.
            Some(preset) if datatype.is_name() => {
                self.run.value.key.clone_from(&preset.key);
                Some(datatype)
            }
            _ => self.check_value(datatype, text, None, is_field || fixed.is_some())?,
        };
        if is_field {
            self.offer_value(None, text, actual.is_some());
        }
        let Some(actual) = actual else { return Ok(()) };
        if self.run.wanted.values {
            let value = actual.white_space.apply(default.map_or(given, |preset| &preset.canonical));
            self.run.findings.extend((value != given).then(|| Finding::Text(value.into())));
        }
        if let Some(fixed) = fixed.filter(|fixed| fixed.key != self.run.value.key) {
            self.fault(
                None,
                "cvc-elt.5.2.2.2.2",
                format!("{} is not the fixed value {}", Quoted(text), Quoted(&fixed.text)),
            )?;
        }
        Ok(())
    }

    fn fixed_mixed_content(&self, frame: &Frame, element: Option<&Element>) -> Outcome {
        match element.and_then(Element::fixed) {
            Some(fixed)
                if frame.has_children
                    || !(self.run.text.is_empty() || self.run.text == fixed.text) =>
            {
                self.fault(
                    None,
                    "cvc-elt.5.2.2",
                    format!(
                        "{} must hold just its fixed value {}",
                        self.innermost(),
                        Quoted(&fixed.text)
                    ),
                )
            }
            _ => Ok(()),
        }
    }
}
