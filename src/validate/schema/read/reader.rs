//! Reads a schema document, and holds it to the grammar.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashSet;

use super::document::{Bindings, MAX_NESTING, Node, SchemaDocument, schema_error};
use super::grammar::{Rule, rules, version_hint};
use super::versions::excludes;
use crate::config::DOMConfiguration;
use crate::error::{DOMError, Outcome};
use crate::event::{Answer, Context, Event, Expansion, Flow, Source, Stage, StartTag, TextEvent};
use crate::resource::Loaded;
use crate::syntax::{Input, Progress, TextPlace, Tokenizer};
use crate::text::Value;
use crate::validate::schema::datatypes::{WhiteSpace, is_language};
use crate::validate::schema::names::{XSD_NAMESPACE, namespace_in_words};
use crate::validate::unread::unread_in;
use crate::validate::words::{Quoted, join, quote_some};

impl SchemaDocument {
    /// Adds what breaks the grammar to `errors`. Fails if it is no schema document at all.
    pub(super) fn read(
        loaded: Loaded,
        config: &DOMConfiguration<'static>,
        errors: &mut Vec<DOMError>,
    ) -> Result<Self, DOMError> {
        let mut tokenizer =
            Tokenizer::new(config, Arc::new(loaded.resource), loaded.uri.as_deref());
        tokenizer.vouch_for(loaded.legal_len);
        tokenizer.end_input(loaded.decoding_error);
        tokenizer.read_xml_declaration()?;
        let mut reader =
            Reader { open: Vec::new(), skipped: 0, ids: HashSet::default(), root: None, errors };
        while tokenizer.run::<dyn Stage<Input<'static>>>(&mut reader, usize::MAX)?
            == Progress::Paused
        {}
        let root = reader
            .root
            .ok_or_else(|| schema_error("s4s-elt-invalid", "the document has no root"))?;
        Ok(Self { root, uri: loaded.uri, tokenizer })
    }
}

struct Open {
    node: Node,
    rule: &'static Rule,
    /// The slot of the rule that the next child is tried in first, and whether it has a child.
    slot: usize,
    is_filled: bool,
}

impl Open {
    /// The slots that the next child may fill, and whether the content may end instead.
    fn open_slots(&self) -> (std::ops::Range<usize>, bool) {
        let slots = &self.rule.slots;
        let is_missing =
            |&it: &usize| slots[it].is_required && !(it == self.slot && self.is_filled);
        let missing = (self.slot..slots.len()).find(is_missing);
        (self.slot..missing.map_or(slots.len(), |slot| slot + 1), missing.is_none())
    }

    fn take_child(&mut self, tag: &str) -> Option<&'static Rule> {
        let slots = &self.rule.slots;
        let choice =
            |slot: usize| Some((slot, slots[slot].choices.iter().find(|it| it.0 == tag)?.1));
        let (index, rule) = self.open_slots().0.find_map(choice)?;
        self.is_filled = slots[index].repeats;
        self.slot = if slots[index].ends_content {
            slots.len()
        } else {
            index + usize::from(!self.is_filled)
        };
        Some(&rules()[rule])
    }

    fn expected(&self) -> String {
        let slots = &self.rule.slots[self.open_slots().0];
        match quote_some(slots.iter().flat_map(|slot| &slot.choices).map(|choice| choice.0)) {
            names if names.is_empty() => "nothing more".to_owned(),
            names => join(&names, "or"),
        }
    }
}

struct Reader<'e> {
    open: Vec<Open>,
    /// How many elements are open whose content is not looked at.
    skipped: usize,
    ids: HashSet<Box<str>>,
    root: Option<Node>,
    errors: &'e mut Vec<DOMError>,
}

type Cx<'h> = Context<Input<'h>>;

impl Reader<'_> {
    fn fault(&mut self, cx: &Cx<'_>, place: TextPlace, code: &'static str, message: String) {
        self.errors.push(
            schema_error(code, message)
                .at(Source::locate(&cx.source, &Input::mark(cx, place, None))),
        );
    }

    fn read_attributes(
        &mut self,
        cx: &Cx<'_>,
        tag: &StartTag<TextPlace>,
        rule: &Rule,
    ) -> Vec<(&'static str, Box<str>)> {
        let mut attributes = Vec::new();
        for record in cx.attributes(tag) {
            let (name, namespace) =
                (cx.names().qualified(record.name), cx.names().namespace(record.name));
            let value = cx.text(record.value());
            if name == "xml:lang" && !is_language(value.trim()) {
                self.fault(
                    cx,
                    tag.place,
                    "s4s-att-invalid-value",
                    format!("{} is not a language", Quoted(value)),
                );
            }
            if !matches!(namespace, "" | XSD_NAMESPACE)
                || cx.names().record(record.name).is_declaration()
            {
                continue;
            }
            if let Some(unread) = unread_in(cx, record).next() {
                self.refuse_unread(cx, tag.place, &unread.name);
            }
            let Some(&(name, _)) = rule.attributes.iter().find(|known| known.0 == name) else {
                let message = format!(
                    "this `{}` cannot have the attribute {}{}",
                    rule.tag,
                    Quoted(name),
                    version_hint(name)
                );
                self.fault(cx, tag.place, "s4s-att-not-allowed", message);
                continue;
            };
            let value = if rule.keeps_spaces(name) {
                value.into()
            } else {
                WhiteSpace::Collapse.apply(value)
            };
            if let Err(expected) = rule.check_value(name, &value) {
                let message = format!("`{name}` cannot be {}; expected {expected}", Quoted(&value));
                self.fault(cx, tag.place, "s4s-att-invalid-value", message);
            } else if name == "id" && !self.ids.insert((*value).into()) {
                self.fault(
                    cx,
                    tag.place,
                    "cvc-id.2",
                    format!("the ID {} is used twice", Quoted(&value)),
                );
            }
            attributes.push((name, value.into()));
        }
        for &(name, is_required) in &rule.attributes {
            if is_required && !attributes.iter().any(|it| it.0 == name) {
                self.fault(
                    cx,
                    tag.place,
                    "s4s-att-must-appear",
                    format!("this `{}` needs the attribute `{name}`", rule.tag),
                );
            }
        }
        attributes
    }

    fn refuse_unread(&mut self, cx: &Cx<'_>, place: TextPlace, entity: &str) {
        let message = format!(
            "the entity {} is not known, since a schema's external DTD and entities are never read; write its text here",
            Quoted(entity)
        );
        self.fault(cx, place, "unread-entity", message);
    }

    fn refuse_text(&mut self, cx: &Cx<'_>, value: Value, place: TextPlace) {
        if self.skipped == 0 && !cx.piece(value).is_all_space() {
            let message = "text is allowed only in `documentation` and `appinfo`".to_owned();
            self.fault(cx, cx.source.after_space(place), "s4s-elt-character", message);
        }
    }
}

impl<'h> Stage<Input<'h>> for Reader<'_> {
    fn start_element(&mut self, cx: &mut Cx<'h>, tag: &mut StartTag<TextPlace>) -> Answer {
        // The root is read even so: what it holds then says best why it cannot be used.
        let is_excluded =
            || !self.open.is_empty() && cx.attributes(tag).iter().any(|it| excludes(cx, it));
        if self.skipped > 0 || is_excluded() {
            self.skipped += 1;
            return Ok(Flow::Enter);
        }
        let names = cx.names();
        let (local, namespace) = (names.local(tag.name), names.namespace(tag.name));
        let mark = Input::mark(cx, tag.place, None);
        if self.open.len() == MAX_NESTING {
            let message =
                format!("the schema's elements nest deeper than the limit of {MAX_NESTING}");
            return Err(DOMError::limit(message).at(Source::locate(&cx.source, &mark)));
        }
        let rule = match self.open.last_mut() {
            None if (local, namespace) == ("schema", XSD_NAMESPACE) => &rules()[0],
            None => {
                let message = format!(
                    "this is no schema: the root is {} in {}; expected `schema` in `{XSD_NAMESPACE}`",
                    Quoted(local),
                    namespace_in_words(namespace)
                );
                return Err(schema_error("s4s-elt-schema-ns", message)
                    .at(Source::locate(&cx.source, &mark)));
            }
            Some(parent) => {
                match parent.take_child(if namespace == XSD_NAMESPACE { local } else { "" }) {
                    Some(rule) => rule,
                    None => {
                        let name = Quoted(names.qualified(tag.name));
                        let message = format!(
                            "{name} is not allowed here{}; expected {}",
                            version_hint(local),
                            parent.expected()
                        );
                        self.fault(cx, tag.place, "s4s-elt-invalid-content", message);
                        self.skipped = 1;
                        return Ok(Flow::Enter);
                    }
                }
            }
        };
        let attributes = self.read_attributes(cx, tag, rule);
        if rule.is_open() {
            self.skipped = 1;
            return Ok(Flow::Enter);
        }
        let bindings = match self.open.last().map(|parent| Rc::clone(&parent.node.bindings)) {
            Some(outer) if !cx.scope.has_local_bindings() => outer,
            outer => {
                let own = cx.scope.local().iter();
                let own = own.map(|it| {
                    (names.text(it.prefix).to_owned(), names.text(it.namespace).to_owned())
                });
                Rc::new(Bindings { own: own.collect(), outer })
            }
        };
        let node = Node { tag: rule.tag, attributes, children: Vec::new(), bindings, mark };
        self.open.push(Open { node, rule, slot: 0, is_filled: false });
        Ok(Flow::Enter)
    }

    fn end_element(&mut self, cx: &mut Cx<'h>, place: TextPlace) -> Outcome {
        if self.skipped > 0 {
            self.skipped -= 1;
            return Ok(());
        }
        let Some(ended) = self.open.pop() else { return Ok(()) };
        if !ended.open_slots().1 {
            let message =
                format!("`{}` is incomplete; expected {}", ended.node.tag, ended.expected());
            self.fault(cx, place, "s4s-elt-must-match", message);
        }
        match self.open.last_mut() {
            Some(_) if ended.node.tag == "annotation" => {}
            Some(parent) => parent.node.children.push(ended.node),
            None => self.root = Some(ended.node),
        }
        Ok(())
    }

    fn text(&mut self, cx: &mut Cx<'h>, text: TextEvent<TextPlace>) -> Outcome {
        self.refuse_text(cx, text.value, text.place);
        Ok(())
    }

    fn other(&mut self, cx: &mut Cx<'h>, event: Event<'_>, place: TextPlace) -> Answer {
        match event {
            Event::CdataSection(value) => self.refuse_text(cx, value, place),
            Event::Reference { name, expansion: Expansion::Unknown } if self.skipped == 0 => {
                self.refuse_unread(cx, place, cx.names().qualified(name));
            }
            _ => {}
        }
        Ok(Flow::Enter)
    }
}
