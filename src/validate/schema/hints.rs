//! The locations of schema documents that an instance names (section 4.3.2).

use foldhash::HashSet;

use super::names::{XSI_NAMESPACE, namespace_in_words};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Context, Source, StartTag};

/// The namespaces and the locations that an element's `xsi` attributes name.
pub(super) fn hints<'c, S: Source>(
    cx: &'c Context<S>,
    tag: &StartTag<S::Place>,
) -> Vec<(&'c str, &'c str)> {
    let mut hints = Vec::new();
    for attribute in
        cx.attributes(tag).iter().filter(|it| cx.names().namespace(it.name) == XSI_NAMESPACE)
    {
        let value = cx.text(attribute.value());
        let mut words = value.split_ascii_whitespace();
        match cx.names().local(attribute.name) {
            "noNamespaceSchemaLocation" => hints.push(("", value.trim())),
            "schemaLocation" => hints.extend(std::iter::from_fn(|| words.next().zip(words.next()))),
            _ => {}
        }
    }
    hints
}

/// Tells of the hints below the root, where the schema can no longer grow.
#[derive(Debug, Default)]
pub(super) struct InnerHints {
    /// The namespaces of the elements so far.
    namespaces: HashSet<String>,
    known: HashSet<(String, String)>,
}

impl InnerHints {
    pub(super) fn check<S: Source>(
        &mut self,
        cx: &Context<S>,
        tag: &StartTag<S::Place>,
    ) -> Outcome {
        let is_root = self.namespaces.is_empty();
        for (namespace, location) in hints(cx, tag) {
            if !self.known.insert((namespace.to_owned(), location.to_owned())) || is_root {
                continue;
            }
            let error = if self.namespaces.contains(namespace) {
                let message = format!(
                    "the hint `{location}` comes after the first element in {}",
                    namespace_in_words(namespace)
                );
                DOMError::error(ErrorKind::Invalid, "late-schema-location", message)
            } else {
                DOMError::warning(
                    "unread-schema",
                    format!(
                        "`{location}` was not read; only the root element's hints are followed"
                    ),
                )
            };
            cx.report(error, tag.place)?;
        }
        let namespace = cx.names().namespace(tag.name);
        if !self.namespaces.contains(namespace) {
            self.namespaces.insert(namespace.to_owned());
        }
        Ok(())
    }
}
