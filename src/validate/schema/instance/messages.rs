//! Says what is wrong with an element, and what was expected.

use super::run::{Frame, Step};
use super::translation::spelled;
use crate::error::Outcome;
use crate::event::Source;
use crate::text::{AttributeRecord, NameId};
use crate::validate::schema::content::Leaf;
use crate::validate::schema::names::{Name, namespace_in_words};
use crate::validate::words::{HOW_TO_READ, LISTED, Quoted, join, quote_some};

impl<S: Source> Step<'_, S> {
    /// If a document for the namespace was not read, the words that say so.
    pub(super) fn unread_cause(&self, namespace: &str) -> String {
        self.schema.unread.get(namespace).map(|why| format!(", because {why}")).unwrap_or_default()
    }

    #[cold]
    pub(super) fn unread_entity(&self, name: &str, attribute: Option<&AttributeRecord>) -> Outcome {
        let message = format!(
            "validation needs the entity {}, which was not read; {HOW_TO_READ}",
            Quoted(name)
        );
        self.fault(attribute, "unread-entity", message)
    }

    /// The names that may come next in an element, and in words what else may.
    fn expected(&self, frame: Frame) -> (Vec<Name>, Vec<String>) {
        let (mut names, mut others, mut heads) = (Vec::new(), Vec::new(), Vec::new());
        let model = self.schema.types[frame.type_id].model.iter();
        for leaf in model.flat_map(|model| self.run.models.expected(model, frame.progress)) {
            match leaf {
                Leaf::Wildcard(wildcard) => {
                    others.push(wildcard.namespaces.describe(&self.schema.symbols))
                }
                Leaf::Elements(elements) => {
                    let is_usable = |it: &&(Name, usize)| !self.schema.elements[it.1].is_abstract;
                    let mut usable = elements.iter().filter(is_usable).peekable();
                    if usable.peek().is_none() && heads.len() < LISTED {
                        let head = Quoted(self.schema.local(elements[0].0));
                        heads.push(format!("a substitute for the abstract {head}"));
                    }
                    names.extend(usable.map(|&(name, _)| name));
                }
            }
        }
        // A head without substitutes is only worth naming if nothing else may come.
        if names.is_empty() {
            others.extend(heads);
        }
        (names, others)
    }

    fn in_words(&self, names: &[Name], others: Vec<String>) -> String {
        let mut items = quote_some(names.iter().map(|&name| self.schema.local(name)));
        // The note that there are more names stays last.
        let listed = items.len().min(LISTED);
        items.splice(listed..listed, others);
        if items.is_empty() { "no more elements".to_owned() } else { join(&items, "or") }
    }

    /// If one of `expected` differs from the element only in its namespace, the words that say so.
    fn wrong_namespace(&self, id: NameId, name: Name, expected: &[Name]) -> Option<String> {
        let twin =
            expected.iter().find(|it| it.local == name.local && it.namespace != name.namespace)?;
        Some(format!(
            "{} is in {}, but is expected in {}",
            Quoted(self.cx.names().qualified(id)),
            namespace_in_words(spelled(self.cx, id, true).0),
            namespace_in_words(self.schema.symbols.text(twin.namespace))
        ))
    }

    #[cold]
    pub(super) fn unexpected_child(&self, parent: Frame, id: NameId, name: Name) -> Outcome {
        let (names, others) = self.expected(parent);
        let message = self.wrong_namespace(id, name, &names).unwrap_or_else(|| {
            format!(
                "{} is not allowed here; expected {}",
                Quoted(self.cx.names().qualified(id)),
                self.in_words(&names, others)
            )
        });
        self.fault(None, "cvc-complex-type.2.4", message)
    }

    #[cold]
    pub(super) fn incomplete(&self, frame: Frame) -> Outcome {
        let (names, others) = self.expected(frame);
        let message = format!(
            "{} ends too early; expected {}",
            self.innermost(),
            self.in_words(&names, others)
        );
        self.fault(None, "cvc-complex-type.2.4", message)
    }

    /// For the root, and for an element that a strict wildcard has matched.
    #[cold]
    pub(super) fn undeclared(&self, id: NameId, name: Name) -> Outcome {
        let mut globals: Vec<_> =
            self.schema.global_elements.iter().map(|(&name, &id)| (id, name)).collect();
        globals.sort_unstable();
        let globals: Vec<_> = globals.into_iter().map(|(_, name)| name).collect();
        let shown = Quoted(self.cx.names().qualified(id));
        let cause = self.unread_cause(spelled(self.cx, id, true).0);
        let message = match self.wrong_namespace(id, name, &globals) {
            _ if !cause.is_empty() => format!("{shown} is not declared{cause}"),
            Some(message) => message,
            None if self.run.open.is_empty() && !globals.is_empty() => {
                format!("{shown} is not declared; expected {}", self.in_words(&globals, Vec::new()))
            }
            None => format!(
                "{shown} is not declared in {}",
                namespace_in_words(spelled(self.cx, id, true).0)
            ),
        };
        self.fault(None, "cvc-elt.1", message)
    }

    pub(super) fn innermost(&self) -> String {
        let name = self.run.ancestry.outwards(&self.schema.symbols).next();
        Quoted(name.unwrap_or_default()).to_string()
    }
}
