//! The schema that a document puts together with `xsi:schemaLocation` and
//! `xsi:noNamespaceSchemaLocation`, on any of its elements (section 4.3.2).

use std::sync::Arc;

use foldhash::HashSet;

use super::components::Components;
use super::instance::SchemaValidator;
use super::names::{XSI_NAMESPACE, namespace_in_words};
use super::read::{Hinted, Sources};
use crate::config::{DOMConfiguration, parameter};
use crate::error::{DOMError, ErrorKind, Outcome, Severity};
use crate::event::{Context, Source, StartTag};
use crate::text::{Atom, NameId};
use crate::validate::words::Quoted;

/// The most different hints in one document.
const MAX_HINTS: usize = 1000;

pub(super) const HINT_NAMES: [&str; 2] = ["schemaLocation", "noNamespaceSchemaLocation"];

/// The namespaces and the locations that an element's `xsi` attributes name.
pub(super) fn hints<'c, S: Source>(
    cx: &'c Context<S>,
    tag: &StartTag<S::Place>,
) -> Vec<(&'c str, &'c str)> {
    let [paired, without_namespace] = HINT_NAMES;
    let mut hints = Vec::new();
    for attribute in
        cx.attributes(tag).iter().filter(|it| cx.names().namespace(it.name) == XSI_NAMESPACE)
    {
        let (local, value) = (cx.names().local(attribute.name), cx.text(attribute.value()));
        if local == paired {
            let mut words = value.split_ascii_whitespace();
            // A namespace that is left over gets an empty location.
            hints.extend(std::iter::from_fn(|| Some((words.next()?, words.next().unwrap_or("")))));
        } else if local == without_namespace {
            hints.push(("", value.trim()));
        }
    }
    hints
}

/// The documents so far. They are compiled again whenever a hint adds to them.
pub(super) struct HintedSchema<'h> {
    sources: Sources<'h>,
    followed: HashSet<(String, String)>,
    /// The namespaces of the elements and the qualified attributes so far.
    used: HashSet<String>,
    /// The one that was added last, and the epoch of the source's names at the time.
    last_used: Option<(Atom, u64)>,
    /// The warnings of earlier compilations.
    warnings: HashSet<String>,
}

impl<'h> HintedSchema<'h> {
    /// Starts with the documents of `schema-location`, and those that the root names.
    pub(super) fn start<S: Source>(
        config: &DOMConfiguration<'h>,
        cx: &Context<S>,
        root: &StartTag<S::Place>,
    ) -> Result<(Self, Arc<Components>), DOMError> {
        let mut this = Self {
            sources: Sources::new(config),
            followed: HashSet::default(),
            used: HashSet::default(),
            last_used: None,
            warnings: HashSet::default(),
        };
        for location in config.get(parameter::SCHEMA_LOCATION).split_ascii_whitespace() {
            this.sources.add_location(location)?;
        }
        for (namespace, location) in hints(cx, root) {
            this.follow(cx, root, namespace, location)?;
        }
        let schema = this.compile(cx)?;
        Ok((this, schema))
    }

    /// Lets the validator know what an element's hints add, before it sees that element.
    #[inline(never)]
    pub(super) fn extend<S: Source>(
        &mut self,
        cx: &Context<S>,
        tag: &StartTag<S::Place>,
        validator: &mut SchemaValidator<S::Mark>,
    ) -> Outcome {
        let mut has_grown = false;
        for (namespace, location) in hints(cx, tag) {
            match self.follow(cx, tag, namespace, location)? {
                Hinted::Known => {}
                _ if self.used.contains(namespace) => {
                    let namespace = namespace_in_words(namespace);
                    let message =
                        format!("the hint `{location}` comes after the first use of {namespace}");
                    cx.report(too_late(message), tag.place)?;
                }
                Hinted::New => has_grown = true,
                Hinted::Unread(why) => validator.note_unread(namespace, why),
            }
        }
        if has_grown && !validator.grow(self.compile(cx)?) {
            let message = "a hint here changes the content model of an open element".to_owned();
            cx.report(too_late(message).unrecoverable(), tag.place)?;
        }
        self.note_use(cx, tag.name);
        for attribute in cx.attributes(tag) {
            if cx.names().record(attribute.name).namespace != Atom::EMPTY {
                self.note_use(cx, attribute.name);
            }
        }
        Ok(())
    }

    fn follow<S: Source>(
        &mut self,
        cx: &Context<S>,
        tag: &StartTag<S::Place>,
        namespace: &str,
        location: &str,
    ) -> Result<Hinted, DOMError> {
        let is_new = self.followed.insert((namespace.to_owned(), location.to_owned()));
        if self.followed.len() > MAX_HINTS {
            let message =
                format!("the document has more different hints than the limit of {MAX_HINTS}");
            cx.report(DOMError::limit(message), tag.place)?;
        }
        if !is_new || self.sources.is_settled(namespace) {
            return Ok(Hinted::Known);
        }
        let hinted = if location.is_empty() && !namespace.is_empty() {
            Hinted::Unread(format!(
                "`xsi:schemaLocation` takes pairs of a namespace and a location, and {} stands alone",
                Quoted(namespace)
            ))
        } else {
            self.sources.add_hint(namespace, location, cx.source.base_of_hints())?
        };
        if let Hinted::Unread(why) = &hinted {
            cx.report(DOMError::warning("unread-schema", why), tag.place)?;
        }
        Ok(hinted)
    }

    fn compile<S: Source>(&mut self, cx: &Context<S>) -> Result<Arc<Components>, DOMError> {
        let (schema, mut errors) = self.sources.compile();
        errors
            .retain(|it| it.severity() > Severity::Warning || self.warnings.insert(it.to_string()));
        let schema = Components::unless_wrong(schema, errors, cx.source.reporter())?;
        self.sources.go_on_from(&schema);
        Ok(schema)
    }

    fn note_use<S: Source>(&mut self, cx: &Context<S>, name: NameId) {
        let namespace = cx.names().record(name).namespace;
        let this = Some((namespace, cx.name_epoch));
        if std::mem::replace(&mut self.last_used, this) == this {
            return;
        }
        // An endless stream may have endless namespaces.
        let namespace = cx.names().text(namespace);
        if self.used.len() < MAX_HINTS && !self.used.contains(namespace) {
            self.used.insert(namespace.to_owned());
        }
    }
}

fn too_late(message: String) -> DOMError {
    DOMError::error(ErrorKind::Invalid, "late-schema-location", message)
}
