//! A start tag, gathered from several calls.

use super::names::intern_checked;
use super::session::{Session, WaitingTag, out_of_order};
use crate::dom::{Slot, TreeContext};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Dtd, ElementType, Layout, Stage, StartTag};
use crate::save::fit_to_dtd::find_fault_in_defaults;
use crate::text::{AttributeRecord, Flags, XMLNS_NAMESPACE, chars};

impl Session<'_> {
    pub(super) fn prefix_mapping(&mut self, prefix: &str, namespace: &str) -> Outcome {
        self.complete_tag()?;
        if !prefix.is_empty() && !chars::is_ncname(prefix) {
            let message =
                format!("{prefix:?} is not a prefix, which is an XML name without a colon");
            return Err(DOMError::fatal(
                ErrorKind::NotWellFormed,
                "invalid-qualified-name",
                message,
            ));
        }
        let prefix = self.cx.pool.names.atom(prefix);
        let name = self.cx.pool.names.declaration_of(prefix);
        self.cx.add_attribute(name, namespace, Flags::empty())
    }

    /// `namespace` is `None` for a name that means what its prefix does.
    #[inline(always)]
    pub(super) fn start_element(&mut self, name: &str, namespace: Option<&str>) -> Outcome {
        self.complete_tag()?;
        let id = intern_checked(&mut self.cx.pool.names, name, namespace)?;
        if self.cx.source.path.is_empty() && self.emitter().has_root() {
            return Err(out_of_order(format!("`{name}` would be a second root element")));
        }
        self.tag = Some(WaitingTag { name: id, layout: Layout::Unknown });
        Ok(())
    }

    #[inline(always)]
    pub(super) fn attribute(
        &mut self,
        name: &str,
        namespace: Option<&str>,
        value: &str,
    ) -> Outcome {
        let id = intern_checked(&mut self.cx.pool.names, name, namespace)?;
        if self.tag.is_none() {
            return Err(out_of_order(format!(
                "the attribute `{name}` must come between the start of an element and its content"
            )));
        }
        self.cx.add_attribute(id, value, Flags::empty())
    }

    pub(super) fn preserve_space(&mut self) -> Outcome {
        let too_late = || {
            out_of_order(
                "`preserve_space` must come between the start of an element and its content",
            )
        };
        self.tag.as_mut().ok_or_else(too_late)?.layout = Layout::Preserved;
        Ok(())
    }

    /// Sends the start tag that is waiting for attributes, if one is.
    #[inline(always)]
    pub(super) fn complete_tag(&mut self) -> Outcome {
        if self.subset.is_some() {
            return Err(out_of_order("the doctype is still open; call `end_doctype` first"));
        }
        if self.tag.is_some() { self.send_tag() } else { Ok(()) }
    }

    /// Before anything but a start tag or a part of one.
    #[inline(always)]
    pub(super) fn before_content(&mut self) -> Outcome {
        self.complete_tag()?;
        if !self.cx.pool.attributes.is_empty() {
            return Err(out_of_order(
                "`prefix_mapping` must be followed by the start of an element",
            ));
        }
        Ok(())
    }

    #[inline(never)]
    fn send_tag(&mut self) -> Outcome {
        if self.dtd.is_some() || self.minds_layout {
            self.send_declared_tag()
        } else {
            self.send_gathered_tag(|_| Ok(()))
        }
    }

    /// `check` sees the tag as it was written.
    #[inline(always)]
    fn send_gathered_tag(&mut self, check: impl FnOnce(&TreeContext<'_>) -> Outcome) -> Outcome {
        let Some(WaitingTag { name, layout }) = self.tag.take() else { return Ok(()) };
        let cx = &mut self.cx;
        cx.source.path.push(name);
        if !cx.pool.attributes.is_empty() {
            cx.pool.pad();
        }
        self.stages
            .start_element(cx, &mut StartTag { layout, ..StartTag::new(name, 0, Slot::NOWHERE) })?;
        check(cx)?;
        self.names_in_use.push(cx.names().count());
        cx.pool.attributes.clear();
        cx.pool.text.clear();
        Ok(())
    }

    /// Heeds what `xml:space` and the doctype say about the tag.
    #[inline(never)]
    fn send_declared_tag(&mut self) -> Outcome {
        let Some(tag) = &mut self.tag else { return Ok(()) };
        let (cx, settings) = (&mut self.cx, self.settings);
        let dtd = if settings.keeps_subset() { self.dtd.clone() } else { None };
        let name = cx.names().qualified(tag.name);
        if self.minds_layout {
            let preserves_space = |it: &AttributeRecord| {
                cx.names().qualified(it.name) == "xml:space" && cx.text(it.value()) == "preserve"
            };
            let is_forbidden = |dtd: &Dtd| dtd.forbids_layout(name, cx.source.is_standalone);
            if cx.pool.attributes.iter().any(preserves_space) {
                tag.layout = Layout::Preserved;
            } else if tag.layout != Layout::Preserved && dtd.as_deref().is_some_and(is_forbidden) {
                tag.layout = Layout::Mixed;
            }
        }
        let declared = match &dtd {
            Some(dtd) if settings.namespaces => dtd.elements.get(name),
            _ => None,
        };
        declared.map_or(Ok(()), |declared| imply_declarations(cx, declared))?;
        self.send_gathered_tag(|cx| {
            match declared.and_then(|it| find_fault_in_defaults(cx, &cx.pool.attributes, it)) {
                Some((error_type, message)) if settings.well_formed => cx.report(
                    DOMError::error(ErrorKind::NotWellFormed, error_type, message),
                    Slot::NOWHERE,
                ),
                _ => Ok(()),
            }
        })
    }
}

/// A default that declares a namespace comes back on loading, so the fixup must know it.
fn imply_declarations(cx: &mut TreeContext<'_>, element: &ElementType) -> Outcome {
    for (name, namespace) in element.defaults().filter(|(name, _)| chars::is_declaration(name)) {
        let name = cx.pool.names.namespaced(XMLNS_NAMESPACE, name);
        cx.add_attribute(name, namespace, Flags::DEFAULTED)?;
    }
    Ok(())
}
