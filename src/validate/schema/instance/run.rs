//! The state of one validation, and what every event needs.

use foldhash::{HashMap, HashSet};

use super::keys::{Field, Keys};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Context, Source};
use crate::text::{AttributeRecord, NameId};
use crate::validate::schema::components::{Components, TypeId};
use crate::validate::schema::content::{ElementId, Progress, Runs};
use crate::validate::schema::datatypes::{Datatype, Role, ValueCheck};
use crate::validate::schema::names::{Name, Symbol};
use crate::validate::words::Quoted;

/// What validation adds to the present element. Attributes are counted within their tag.
#[derive(Debug)]
pub(crate) enum Finding {
    Default {
        name: Name,
        value: String,
    },
    Id(usize),
    AttributeValue(usize, String),
    AttributeType(usize, TypeId),
    /// The normalized or the default value of an element that ends.
    Text(String),
    /// The type of an element that ends.
    Type(TypeId),
}

/// Which findings are of use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wanted {
    pub(crate) defaults_and_ids: bool,
    pub(crate) values: bool,
    pub(crate) types: bool,
}

/// What is done with the text of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TextRule {
    Ignore,
    Collect,
    OnlySpace,
    Refuse,
}

#[derive(Debug)]
pub(super) struct Frame {
    pub(super) type_id: TypeId,
    pub(super) element: Option<ElementId>,
    pub(super) progress: Progress,
    pub(super) text: TextRule,
    pub(super) is_nil: bool,
    pub(super) has_children: bool,
    /// Its content has had an error since the last child that fitted, so more would be an echo.
    pub(super) is_astray: bool,
}

#[derive(Debug)]
pub(super) struct Run<M> {
    pub(super) open: Vec<Frame>,
    /// The names of the open elements.
    pub(super) path: Vec<Name>,
    /// How many elements are open that a wildcard says to skip.
    pub(super) skipped: usize,
    pub(super) models: Runs,
    /// The text of the innermost element, if it is collected.
    pub(super) text: String,
    pub(super) value: ValueCheck,
    pub(super) keys: Keys<M>,
    pub(super) ids: HashSet<Box<str>>,
    /// The references whose ID has not been seen, each with the place of its first use.
    pub(super) references: HashMap<Box<str>, (usize, M)>,
    pub(super) reference_count: usize,
    /// The schema's names for the source's, by their ids.
    pub(super) names: Vec<Option<Name>>,
    pub(super) name_epoch: u64,
    pub(super) wanted: Wanted,
    pub(super) findings: Vec<Finding>,
    /// Only part of a document is seen, so references to IDs are not checked.
    pub(super) is_partial: bool,
    /// The declaration of a subtree's root, which its ancestors have decided.
    pub(super) root: Option<ElementId>,
}

/// One event with all that is needed to judge it.
pub(super) struct Step<'a, S: Source> {
    pub(super) schema: &'a Components,
    pub(super) run: &'a mut Run<S::Mark>,
    pub(super) cx: &'a Context<S>,
    pub(super) place: S::Place,
}

/// The namespace and the local part of a name. One that was made without namespaces is read as a
/// parser would read it.
pub(super) fn spelled<S: Source>(cx: &Context<S>, name: NameId, is_element: bool) -> (&str, &str) {
    let names = cx.names();
    if !names.record(name).level_1 {
        return (names.namespace(name), names.local(name));
    }
    let qualified = names.qualified(name);
    match qualified.split_once(':') {
        None if !is_element => ("", qualified),
        None => (cx.scope.resolve(names, "").unwrap_or_default(), qualified),
        Some((prefix, local)) => {
            cx.scope.resolve(names, prefix).map_or(("", qualified), |it| (it, local))
        }
    }
}

impl<'a, S: Source> Step<'a, S> {
    #[inline(always)]
    pub(super) fn name(&mut self, id: NameId, is_element: bool) -> Name {
        match self.run.names.get(id.index()) {
            Some(&Some(name)) => name,
            _ => self.look_up(id, is_element),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, id: NameId, is_element: bool) -> Name {
        let (namespace, local) = spelled(self.cx, id, is_element);
        let name = self.schema.symbols.find(namespace, local);
        if !self.cx.names().record(id).level_1 {
            let names = &mut self.run.names;
            names.resize(names.len().max(id.index() + 1), None);
            names[id.index()] = Some(name);
        }
        name
    }

    /// Reports an error in the present event, or in one attribute of it.
    #[cold]
    pub(super) fn fault(
        &self,
        attribute: Option<&AttributeRecord>,
        code: &'static str,
        message: String,
    ) -> Outcome {
        const MOST: usize = 12;
        let (outer, inner) = self.run.path.split_at(self.run.path.len().saturating_sub(MOST));
        let mut path = if outer.is_empty() { String::new() } else { "/...".to_owned() };
        for name in inner {
            path.extend([
                "/",
                if name.local == Symbol::UNKNOWN { "*" } else { self.schema.local(*name) },
            ]);
        }
        if let Some(attribute) = attribute {
            path.extend(["/@", self.cx.names().qualified(attribute.name)]);
        }
        let message = if path.is_empty() { message } else { format!("{message} (at {path})") };
        let error = match code {
            "limit-exceeded" => DOMError::limit(message),
            _ => DOMError::error(ErrorKind::Invalid, code, message),
        };
        let at = self.cx.source.locate(&S::mark(self.cx, self.place, attribute));
        self.cx.source.reporter().report(error.at(at))
    }

    /// Checks a value, and takes note of its IDs. Gives the type that took it, if one did.
    #[inline]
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
        match self.run.value.run(
            datatype,
            text,
            &|prefix| cx.scope.resolve(cx.names(), prefix),
            wants_key,
        ) {
            Ok(actual) if self.run.value.roles.is_empty() => Ok(Some(actual)),
            Ok(actual) => self.note_roles(attribute).map(|()| Some(actual)),
            Err(fault) => {
                let (code, message) = fault.explain(text);
                self.fault(attribute, code, message).map(|()| None)
            }
        }
    }

    fn note_roles(&mut self, attribute: Option<&AttributeRecord>) -> Outcome {
        while let Some((role, name)) = self.run.value.roles.pop() {
            let run = &mut *self.run;
            match role {
                Role::Id => {
                    run.references.remove(&name);
                    if let Some(name) = run.ids.replace(name) {
                        self.fault(
                            attribute,
                            "cvc-id.2",
                            format!("the ID {} is used twice", Quoted(&name)),
                        )?;
                    }
                }
                Role::IdRef if run.is_partial || run.ids.contains(&name) => {}
                Role::IdRef => {
                    run.reference_count += 1;
                    let first_use = || (run.reference_count, S::mark(self.cx, self.place, None));
                    run.references.entry(name).or_insert_with(first_use);
                }
                Role::Entity => {
                    let entity = self.cx.source.dtd().and_then(|dtd| dtd.entities.get(&name));
                    if entity.is_none_or(|entity| entity.notation.is_none()) {
                        let message = format!("{} names no unparsed entity", Quoted(&name));
                        self.fault(attribute, "cvc-datatype-valid.1.2.1", message)?;
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn check_references(&mut self) -> Outcome {
        let mut unresolved: Vec<_> = self.run.references.drain().collect();
        unresolved.sort_by_key(|(_, (ordinal, _))| *ordinal);
        unresolved.into_iter().try_for_each(|(name, (_, mark))| {
            let error = DOMError::error(
                ErrorKind::Invalid,
                "cvc-id.1",
                format!("no element has the ID {}", Quoted(&name)),
            );
            self.cx.source.reporter().report(error.at(self.cx.source.locate(&mark)))
        })
    }

    /// Offers the value that was checked last to the fields of identity constraints.
    pub(super) fn offer_value(&mut self, attribute: Option<Name>, text: &str, is_valid: bool) {
        let Run { keys, path, value, .. } = &mut *self.run;
        keys.offer(self.schema, path, attribute, || {
            if is_valid { Field::value(&value.key, text) } else { Field::Invalid }
        });
    }
}
