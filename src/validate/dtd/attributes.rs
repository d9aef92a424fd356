//! The constraints on attributes (section 3.3), and on the IDs that they give and refer to.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::report::{Site, not_standalone};
use crate::error::{DOMLocator, Outcome};
use crate::event::{AttributeDeclaration, AttributeType, Dtd, ElementType, Presence};
use crate::syntax::collapse_spaces;
use crate::text::{Flags, chars};
use crate::validate::words::{Quoted, join, quote_some};

#[derive(Clone, Copy, Debug)]
pub(super) struct TagValue<'a> {
    pub(super) name: &'a str,
    pub(super) value: &'a str,
    pub(super) flags: Flags,
    /// The value has references to unread entities, so it is not known in full.
    pub(super) is_partial: bool,
    pub(super) needs_declaration: bool,
}

/// What makes checking one element type's attributes cost no more than reading them.
#[derive(Debug, Default)]
pub(super) struct AttributeIndex {
    /// The positions of the required attributes among the declared.
    required: Vec<usize>,
    /// The positions of those that have a default.
    defaulted: Vec<usize>,
    /// For each declared attribute, the values that its type lists.
    listed: Vec<HashSet<String>>,
    /// For each declared attribute, the last tag that had it.
    seen_in: Vec<u64>,
    tags: u64,
}

impl AttributeIndex {
    pub(super) fn new(element: &ElementType) -> Self {
        let mut index = Self::default();
        for (position, (_, declaration)) in element.attributes.iter().enumerate() {
            index.required.extend((declaration.presence == Presence::Required).then_some(position));
            index.defaulted.extend(declaration.default.is_some().then_some(position));
            index.listed.push(declaration.value_type.listed_values().iter().cloned().collect());
            index.seen_in.push(0);
        }
        index
    }
}

/// What a normalized value would have to be to fit its type, if it does not.
pub(super) fn syntax_required(
    value_type: &AttributeType,
    value: &str,
    is_listed: impl FnOnce() -> bool,
    namespaces: bool,
) -> Option<String> {
    use AttributeType::*;
    let (fits, required) = match value_type {
        Cdata => return None,
        Id | IdRef | Entity => (chars::is_name(value), "a name"),
        IdRefs | Entities => (value.split(' ').all(chars::is_name), "names with spaces between"),
        NameToken => (chars::is_name_token(value), "a name token"),
        NameTokens => {
            (value.split(' ').all(chars::is_name_token), "name tokens with spaces between")
        }
        Notation(values) | Enumeration(values) => {
            let listing = || join(&quote_some(values.iter().map(String::as_str)), "or");
            return (!is_listed()).then(listing);
        }
    };
    // Namespaces in XML, section 7.
    let forbids_colon = namespaces && !matches!(value_type, NameToken | NameTokens);
    if !fits {
        return Some(required.to_owned());
    }
    (forbids_colon && value.contains(':')).then(|| format!("{required}, without a colon"))
}

/// The IDs so far, and the references that wait for one.
#[derive(Debug, Default)]
pub(super) struct Ids {
    given: HashSet<Box<str>>,
    /// Each reference has its ordinal, so that errors come in document order.
    awaited: HashMap<Box<str>, Vec<(u64, Rc<DOMLocator>)>>,
    references: u64,
    /// Part of the document is out of sight, so a missing ID proves nothing.
    pub(super) are_incomplete: bool,
}

impl Ids {
    fn give(&mut self, id: &str) -> bool {
        self.awaited.remove(id);
        self.given.insert(id.into())
    }

    fn refer(&mut self, ids: &str, ordinal: usize, site: &dyn Site) {
        let mut location = None;
        for id in ids.split(' ').filter(|&id| !self.are_incomplete && !self.given.contains(id)) {
            let location = location.get_or_insert_with(|| Rc::new(site.locate(Some(ordinal))));
            self.references += 1;
            self.awaited.entry(id.into()).or_default().push((self.references, Rc::clone(location)));
        }
    }

    pub(super) fn check_references(&self, site: &dyn Site) -> Outcome {
        if self.are_incomplete {
            return Ok(());
        }
        let mut dangling = Vec::new();
        for (id, references) in &self.awaited {
            dangling.extend(references.iter().map(|(ordinal, location)| (ordinal, id, location)));
        }
        dangling.sort_unstable_by_key(|&(ordinal, ..)| ordinal);
        dangling.into_iter().try_for_each(|(_, id, location)| {
            let message = format!("no element has the ID {}", Quoted(id));
            site.report_invalid_at(DOMLocator::clone(location), "unknown-id", message)
        })
    }
}

/// The check of one start tag.
pub(super) struct TagCheck<'a> {
    pub(super) dtd: &'a Dtd,
    pub(super) element: &'a str,
    pub(super) declared: &'a ElementType,
    pub(super) index: &'a mut AttributeIndex,
    pub(super) ids: &'a mut Ids,
    pub(super) site: &'a dyn Site,
    pub(super) standalone: bool,
    pub(super) namespaces: bool,
}

impl TagCheck<'_> {
    pub(super) fn run<'v>(mut self, attributes: impl Iterator<Item = TagValue<'v>>) -> Outcome {
        self.index.tags += 1;
        let mut required_count = 0;
        for (ordinal, attribute) in attributes.enumerate() {
            let Some(position) = self.declared.attributes.position(attribute.name) else {
                if attribute.needs_declaration {
                    let problem = "is not declared";
                    self.report_invalid(ordinal, attribute, "undeclared-attribute", problem)?;
                }
                continue;
            };
            let declaration = self.declared.attributes.at(position);
            let seen_in = std::mem::replace(&mut self.index.seen_in[position], self.index.tags);
            let is_required = declaration.presence == Presence::Required;
            required_count += usize::from(is_required && seen_in != self.index.tags);
            // A value that was set in a tree is judged as it would be after saving and loading.
            let is_tokenized = declaration.value_type != AttributeType::Cdata;
            let collapsed =
                is_tokenized.then(|| collapse_spaces(attribute.value, &mut [])).flatten();
            let attribute = collapsed.as_deref().map_or(attribute, |value| TagValue {
                value,
                flags: attribute.flags | Flags::COLLAPSED,
                ..attribute
            });
            self.check_independence(ordinal, attribute, declaration)?;
            if !attribute.is_partial {
                self.check_value(ordinal, attribute, position)?;
            }
        }
        self.check_absent_defaults()?;
        if required_count < self.index.required.len() { self.report_missing() } else { Ok(()) }
    }

    /// A tag that is being written lacks the defaults, which a parser of the output will add.
    fn check_absent_defaults(&mut self) -> Outcome {
        const NOT_IN_TAG: usize = usize::MAX;
        for at in 0..self.index.defaulted.len() {
            let position = self.index.defaulted[at];
            let (name, declaration) = self.declared.attributes.entry_at(position);
            if let Some(default) = &declaration.default
                && self.index.seen_in[position] != self.index.tags
            {
                let (value, flags) = (default.text.as_str(), Flags::DEFAULTED);
                let attribute =
                    TagValue { name, value, flags, is_partial: false, needs_declaration: true };
                self.check_independence(NOT_IN_TAG, attribute, declaration)?;
                self.check_value(NOT_IN_TAG, attribute, position)?;
            }
        }
        Ok(())
    }

    fn check_independence(
        &mut self,
        ordinal: usize,
        attribute: TagValue<'_>,
        declaration: &AttributeDeclaration,
    ) -> Outcome {
        let dependence = match attribute.flags {
            _ if !self.standalone || !declaration.origin.is_external => return Ok(()),
            flags if flags.contains(Flags::DEFAULTED) => "takes its default from",
            flags if flags.contains(Flags::COLLAPSED) => "loses spaces because of",
            _ => return Ok(()),
        };
        let message = not_standalone(format_args!(
            "the attribute {} {dependence} an external declaration",
            Quoted(attribute.name)
        ));
        let location = self.site.locate(Some(ordinal));
        self.site.report_invalid_at(location, "not-standalone", message)
    }

    fn check_value(&mut self, ordinal: usize, attribute: TagValue<'_>, position: usize) -> Outcome {
        let (declaration, value) = (self.declared.attributes.at(position), attribute.value);
        let is_listed = || self.index.listed[position].contains(value);
        let fixed = declaration
            .default
            .as_ref()
            .filter(|default| declaration.presence == Presence::Fixed && default.text != value);
        let required =
            fixed.map(|default| format!("{}, which is fixed", Quoted(&default.text))).or_else(
                || syntax_required(&declaration.value_type, value, is_listed, self.namespaces),
            );
        match (required, &declaration.value_type) {
            // A default that does not fit is reported once, at its declaration.
            (Some(_), _) if attribute.flags.contains(Flags::DEFAULTED) => {}
            (Some(required), _) => {
                let problem = format!("is {}, but must be {required}", Quoted(value));
                self.report_invalid(ordinal, attribute, "invalid-attribute-value", &problem)?;
            }
            (None, AttributeType::Id) if !self.ids.give(value) => {
                let problem =
                    format!("gives the ID {}, which an earlier element has", Quoted(value));
                self.report_invalid(ordinal, attribute, "duplicate-id", &problem)?;
            }
            (None, AttributeType::IdRef | AttributeType::IdRefs) => {
                self.ids.refer(value, ordinal, self.site);
            }
            (None, AttributeType::Entity | AttributeType::Entities) => {
                let entities = &self.dtd.entities;
                let is_unparsed = |name| entities.get(name).is_some_and(|e| e.notation.is_some());
                for name in value.split(' ').filter(|name| !is_unparsed(name)) {
                    let problem =
                        format!("names {}, which is not an unparsed entity", Quoted(name));
                    self.report_invalid(ordinal, attribute, "invalid-attribute-value", &problem)?;
                }
            }
            (None, _) => {}
        }
        Ok(())
    }

    fn report_missing(&mut self) -> Outcome {
        let AttributeIndex { required, seen_in, tags, .. } = &*self.index;
        let missing = required.iter().filter(|&&position| seen_in[position] != *tags);
        let names = missing.map(|&position| self.declared.attributes.entry_at(position).0);
        let names = quote_some(names);
        let noun = if names.len() == 1 { "attribute" } else { "attributes" };
        let message =
            format!("{} lacks the required {noun} {}", Quoted(self.element), join(&names, "and"));
        self.site.report_invalid("missing-attribute", message)
    }

    fn report_invalid(
        &mut self,
        ordinal: usize,
        attribute: TagValue<'_>,
        error_type: &'static str,
        problem: &str,
    ) -> Outcome {
        let (name, element) = (Quoted(attribute.name), Quoted(self.element));
        let message = format!("the attribute {name} of {element} {problem}");
        self.site.report_invalid_at(self.site.locate(Some(ordinal)), error_type, message)
    }
}
