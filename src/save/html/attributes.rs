//! Attributes as HTML spells them.

use foldhash::HashSet;
use percent_encoding::{AsciiSet, utf8_percent_encode};

use super::content::entity_text;
use super::language::Language;
use super::writer::HtmlWriter;
use crate::dom::{Slot, TreeContext};
use crate::error::{DOMError, Outcome};
use crate::event::{Faults, StartTag};
use crate::html;
use crate::save::emitter::Emitter;
use crate::text::{Atom, Flags, NameId, NameTable, XMLNS_NAMESPACE};

/// The names that an HTML parser puts in the XLink namespace.
const XLINK_NAMES: &[&str] = &[
    "xlink:actuate",
    "xlink:arcrole",
    "xlink:href",
    "xlink:role",
    "xlink:show",
    "xlink:title",
    "xlink:type",
];

impl HtmlWriter {
    /// HTML 4.01, B.2.1.
    pub(super) fn escape_uris(
        &self,
        cx: &mut TreeContext<'_>,
        tag: &StartTag<Slot>,
        element: &str,
    ) -> Outcome {
        for index in tag.first_attribute..cx.pool.attributes.len() {
            let attribute = &cx.pool.attributes[index];
            let value = cx.text(attribute.value());
            if self.escapes_uris
                && !value.is_ascii()
                && cx.references_in(attribute).is_empty()
                && cx.names().namespace(attribute.name).is_empty()
                && html::is_uri_attribute(element, cx.names().qualified(attribute.name))
            {
                cx.set_value(index, &utf8_percent_encode(value, &AsciiSet::EMPTY).to_string())?;
            }
        }
        Ok(())
    }

    /// `element` is empty if it is foreign.
    pub(super) fn adapt_attributes(
        &self,
        cx: &mut TreeContext<'_>,
        tag: &mut StartTag<Slot>,
        element: &str,
        emitter: &mut Emitter<'_>,
    ) -> Outcome {
        let (has_namespaces, faults) = (emitter.settings().namespaces, emitter.faults());
        cx.retain_attributes(tag, |cx, mut attribute| {
            if let Some(references) = cx.references.get_mut(&attribute.key()) {
                references.retain(|reference| entity_text(faults, &reference.name).is_some());
            }
            match cx.names().record(attribute.name).declared_prefix() {
                _ if !has_namespaces => {}
                Some(prefix)
                    if !self.is_xhtml
                        && is_implied(cx.names().text(prefix), cx.text(attribute.value())) =>
                {
                    return None;
                }
                Some(_) => {}
                None => {
                    attribute.name = self.adapt_name(&mut cx.pool.names, attribute.name, faults)
                }
            }
            let (name, value) = (cx.names().qualified(attribute.name), cx.text(attribute.value()));
            let is_minimized = !self.is_xhtml
                && (value.is_empty() || value.eq_ignore_ascii_case(name))
                && cx.references_in(&attribute).is_empty()
                && cx.names().namespace(attribute.name).is_empty()
                && !element.is_empty()
                && html::is_boolean_attribute(element, name);
            attribute.flags.set(Flags::MINIMIZED, is_minimized);
            Some(attribute)
        });
        check_case(cx, tag, faults);
        if has_namespaces
            && cx
                .attributes(tag)
                .iter()
                .any(|it| cx.names().namespace(it.name) == html::XLINK_NAMESPACE)
        {
            let name = cx.pool.names.namespaced(XMLNS_NAMESPACE, "xmlns:xlink");
            cx.add_attribute(name, html::XLINK_NAMESPACE, Flags::DEFAULTED)?;
        }
        Ok(())
    }

    fn adapt_name(&self, names: &mut NameTable, name: NameId, faults: &mut Faults) -> NameId {
        let record = *names.record(name);
        let namespace = match names.prefix(name) {
            _ if !record.level_1 => record.namespace,
            "" => Atom::EMPTY,
            "xlink" if self.scope.binding_of(record.prefix).is_none() => {
                names.atom(html::XLINK_NAMESPACE)
            }
            _ => self.scope.namespace(record.prefix),
        };
        let is_xlink = names.text(namespace) == html::XLINK_NAMESPACE;
        if matches!(namespace, Atom::EMPTY | Atom::XML_NAMESPACE) {
            return name;
        } else if let Some(known) =
            XLINK_NAMES.iter().find(|it| is_xlink && it["xlink:".len()..] == *names.local(name))
        {
            return names.namespaced(html::XLINK_NAMESPACE, known);
        }
        let message = format!(
            "an HTML parser would read the attribute `{}` in no namespace",
            names.qualified(name)
        );
        faults.push(DOMError::warning("html-namespace-lost", message));
        names.with_namespace(name, namespace)
    }
}

/// Whether HTML has no use for a declaration.
fn is_implied(prefix: &str, namespace: &str) -> bool {
    matches!(prefix, "" | "xlink")
        || namespace == html::XLINK_NAMESPACE
        || Language::of(namespace).is_some()
}

/// An HTML parser folds names to lower case, and keeps the first of two that are then the same.
fn check_case(cx: &TreeContext<'_>, tag: &StartTag<Slot>, faults: &mut Faults) {
    let mut names = cx.attributes(tag).iter().map(|attribute| cx.names().qualified(attribute.name));
    let has_capital = |name: &str| name.bytes().any(|byte| byte.is_ascii_uppercase());
    if names.len() < 2 || !names.clone().any(has_capital) {
        return;
    }
    let mut seen = HashSet::default();
    if let Some(name) = names.find(|name| !seen.insert(name.to_ascii_lowercase())) {
        faults.misread(
            "duplicate-attribute",
            format!("in HTML, the attribute `{name}` would appear twice in this tag"),
        );
    }
}
