//! The checks on a name that a tree makes when a node is created.

use crate::error::{DOMError, ErrorKind, Outcome};
use crate::text::{NameId, NameTable, chars};

pub(super) fn check_xml_name(name: &str) -> Outcome {
    if chars::is_name(name) {
        return Ok(());
    }
    let message = format!("{name:?} is not an XML name");
    Err(DOMError::fatal(ErrorKind::NotWellFormed, "wf-invalid-character-in-node-name", message))
}

/// `namespace` is `None` for a name that means what its prefix does, and empty for none.
#[inline(always)]
pub(super) fn intern_checked(
    names: &mut NameTable,
    name: &str,
    namespace: Option<&str>,
) -> Result<NameId, DOMError> {
    match names.find_checked(namespace, name) {
        Some(known) => Ok(known),
        None => check_and_intern(names, name, namespace),
    }
}

#[inline(never)]
fn check_and_intern(
    names: &mut NameTable,
    name: &str,
    namespace: Option<&str>,
) -> Result<NameId, DOMError> {
    check_xml_name(name)?;
    let Some(namespace) = namespace else { return Ok(names.level_1(name)) };
    let checked = match chars::has_qname_colons(name) {
        true => chars::check_namespace_of(name, namespace),
        false => Err(format!("`{name}` is not a prefix, a colon and a local name")),
    };
    checked
        .map_err(|why| DOMError::fatal(ErrorKind::NotWellFormed, "invalid-qualified-name", why))?;
    Ok(names.namespaced(namespace, name))
}
