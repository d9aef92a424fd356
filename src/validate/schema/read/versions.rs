//! Conditional inclusion, by which one document serves XML Schema 1.0 and 1.1. Version 1.1 defines
//! it in section 4.2.2, and recommends it to processors of 1.0.

use super::grammar::is_facet;
use crate::event::{Context, Source};
use crate::text::AttributeRecord;
use crate::validate::schema::datatypes::{Decimal, builtin_datatypes};
use crate::validate::schema::names::{XSD_NAMESPACE, split_prefix};

const VERSIONING_NAMESPACE: &str = "http://www.w3.org/2007/XMLSchema-versioning";

fn is_builtin_type(name: &str) -> bool {
    name == "anyType" || builtin_datatypes().iter().any(|(datatype, _)| datatype.builtin == name)
}

/// Whether the attribute says that its element is not meant for a processor like this one.
pub(super) fn excludes<S: Source>(cx: &Context<S>, attribute: &AttributeRecord) -> bool {
    if cx.names().namespace(attribute.name) != VERSIONING_NAMESPACE {
        return false;
    }
    let value = cx.text(attribute.value()).trim();
    let is_later = Decimal::parse(value)
        .zip(Decimal::parse("1.0"))
        .map(|(given, own)| given.compare(&own).is_gt());
    let has_all = |is_known: fn(&str) -> bool| {
        value.split_whitespace().all(|name| {
            let (prefix, local) = split_prefix(name);
            cx.scope.resolve(cx.names(), prefix) == Some(XSD_NAMESPACE) && is_known(local)
        })
    };
    match cx.names().local(attribute.name) {
        "minVersion" => is_later == Some(true),
        "maxVersion" => is_later == Some(false),
        "typeAvailable" => !has_all(is_builtin_type),
        "typeUnavailable" => has_all(is_builtin_type),
        "facetAvailable" => !has_all(is_facet),
        "facetUnavailable" => has_all(is_facet),
        _ => false,
    }
}
