//! Advice for a path that matches nothing.

pub(super) fn namespace_advice(local: &str, namespace: &str) -> String {
    format!(
        "`{local}` in a path means an element in no namespace, but the document's `{local}` is \
         in the namespace `{namespace}`; write `*:{local}`, or bind a prefix to that namespace \
         and write `prefix:{local}`"
    )
}

/// For a relative path that would match from the root element.
pub(crate) fn from_root_advice() -> String {
    "the path starts at the document, above the root element, from which it would match; \
     put `/*/` before it, or `//` for any depth"
        .to_owned()
}
