//! Keeps the output's DTD from changing the content when a parser applies it.

use super::emitter::Settings;
use super::output_dtd::OutputDtd;
use super::references::References;
use crate::dom::{Slot, TreeContext, TreeSource, name_in_events};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{
    Answer, AttributeType, ContentRules, Defaults, Dtd, ElementType, Event, Flow, Stage, StartTag,
    pass_on,
};
use crate::syntax::Rereader;
use crate::text::{Atom, AttributeRecord, Flags, chars};

/// The stage that decides about entity references, and sees to types and defaults.
pub(super) struct FitToDtd<'a, N> {
    references: References<'a>,
    /// The DTD that gives some attribute a type other than CDATA.
    with_token_types: Option<&'a Dtd>,
    /// The DTD that gives some default a prefix, if the output has namespaces.
    with_prefixed_defaults: Option<&'a Dtd>,
    discards_defaults: bool,
    minds_attributes: bool,
    pub(super) next: N,
}

impl<'a, N> FitToDtd<'a, N> {
    pub(super) fn new(
        output_dtd: OutputDtd<'a>,
        rules: &ContentRules,
        settings: &Settings,
        next: N,
    ) -> Self {
        let applied = output_dtd.applied().map(|dtd| &**dtd);
        let with_token_types = applied.filter(|dtd| dtd.has_token_types());
        let with_prefixed_defaults =
            applied.filter(|dtd| settings.namespaces && dtd.has_prefixed_defaults());
        Self {
            references: References::new(output_dtd, rules, settings),
            minds_attributes: with_token_types.is_some() || with_prefixed_defaults.is_some(),
            with_token_types,
            with_prefixed_defaults,
            discards_defaults: rules.defaults == Defaults::Discard,
            next,
        }
    }

    /// Whether a parser may read the tag otherwise than it is meant. An unedited value has been
    /// normalized by its type already.
    #[inline(always)]
    fn may_change(&self, cx: &TreeContext<'_>, tag: &StartTag<Slot>) -> bool {
        self.with_prefixed_defaults.is_some()
            || cx.source.store().flags(tag.place).contains(Flags::EDITED)
    }

    #[inline(never)]
    fn fit_tag(&mut self, cx: &mut TreeContext<'_>, tag: &StartTag<Slot>) -> Outcome {
        for index in tag.first_attribute..cx.pool.attributes.len() {
            let attribute = cx.pool.attributes[index];
            if attribute.flags.contains(Flags::HAS_CHILDREN) {
                let kept = self
                    .references
                    .in_attribute(cx.source.store(), Slot::attribute(attribute.key()));
                cx.references.insert(attribute.key(), kept);
            }
        }
        self.references.faults.report(cx, tag.place)?;
        self.with_token_types.map_or(Ok(()), |dtd| check_types(dtd, cx, tag))?;
        match self.with_prefixed_defaults {
            Some(dtd) if self.discards_defaults => bind_defaults(dtd, cx, tag),
            _ => Ok(()),
        }
    }

    /// Sends a tag that the DTD may change, and checks it once the fixup has bound its prefixes.
    #[inline(never)]
    fn send_fitted<'t>(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer
    where
        N: Stage<TreeSource<'t>>,
    {
        self.fit_tag(cx, tag)?;
        let flow = self.next.start_element(cx, tag)?;
        if let Some(dtd) = self.with_prefixed_defaults
            && let Some(declared) = dtd.elements.get(cx.names().qualified(tag.name))
            && let Some((error_type, message)) =
                find_fault_in_defaults(cx, cx.attributes(tag), declared)
        {
            self.references.faults.ill_formed(error_type, message);
            self.references.faults.report(cx, tag.place)?;
        }
        Ok(flow)
    }

    /// Checks that the internal subset is well-formed under the output's XML declaration.
    fn check_subset(&mut self, cx: &TreeContext<'_>, dtd: &Dtd) {
        let TreeSource { version, is_standalone, .. } = cx.source;
        // The speller turns what may not stand literally into references.
        let subset = dtd
            .internal_subset
            .as_deref()
            .unwrap_or_default()
            .replace(|c| !version.allows_literal(c), "_");
        let rereader = Rereader { version, is_standalone, namespaces: false };
        if let Err(error) = rereader.doctype(&subset, dtd.external_id.system_id.is_some()) {
            let message = format!(
                "the internal subset does not fit the new XML declaration: {}",
                error.message()
            );
            self.references.faults.ill_formed("invalid-doctype", message);
        }
    }
}

/// No spelling keeps spaces that a type other than CDATA takes out (XML 3.3.3).
fn check_types(dtd: &Dtd, cx: &TreeContext<'_>, tag: &StartTag<Slot>) -> Outcome {
    let element = cx.names().qualified(tag.name);
    for attribute in cx.attributes(tag).iter().filter(|it| cx.references_in(it).is_empty()) {
        let (name, value) = (cx.names().qualified(attribute.name), cx.text(attribute.value()));
        if chars::has_spare_spaces(value)
            && dtd.attribute(element, name).is_some_and(|it| it.value_type != AttributeType::Cdata)
        {
            let message = format!(
                "the DTD's type for `{name}` would take spaces out of {value:?} on loading; remove them"
            );
            return cx.report(
                DOMError::error(ErrorKind::Content, "attribute-not-normalized", message),
                tag.place,
            );
        }
    }
    Ok(())
}

/// A discarded default comes back under its own prefix, so the element must bind just that.
fn bind_defaults(dtd: &Dtd, cx: &mut TreeContext<'_>, tag: &StartTag<Slot>) -> Outcome {
    let (store, element) = (cx.source.store(), *cx.names().record(tag.name));
    for slot in
        store.attributes(tag.place).filter(|&slot| store.flags(slot).contains(Flags::DEFAULTED))
    {
        let qualified = store.qualified_name(slot);
        let name = name_in_events(cx, store.name(slot));
        let name = *cx.names().record(name);
        if name.level_1
            || matches!(name.prefix, Atom::EMPTY | Atom::XML | Atom::XMLNS)
            || !dtd.has_default(store.qualified_name(tag.place), qualified)
        {
            continue;
        }
        let declares_it = |it: &&AttributeRecord| {
            cx.names().record(it.name).declared_prefix() == Some(name.prefix)
        };
        let bound = if element.prefix == name.prefix && !element.level_1 {
            Some(cx.names().text(element.namespace))
        } else {
            cx.attributes(tag)
                .iter()
                .find(declares_it)
                .map(|declaration| cx.text(declaration.value()))
        };
        match bound {
            None => cx.add_declaration(name.prefix, name.namespace, Flags::DEFAULTED)?,
            Some(namespace) if namespace == cx.names().text(name.namespace) => {}
            Some(_) => {
                let message = format!(
                    "the DTD's default for `{qualified}` would load in another namespace, since its prefix has a new one"
                );
                cx.report(
                    DOMError::error(ErrorKind::Content, "default-changes-namespace", message),
                    tag.place,
                )?;
            }
        }
    }
    Ok(())
}

/// Why a parser could not add the prefixed defaults of `declared` to a tag that has just been
/// written: the type of error, and the message.
pub(super) fn find_fault_in_defaults(
    cx: &TreeContext<'_>,
    attributes: &[AttributeRecord],
    declared: &ElementType,
) -> Option<(&'static str, String)> {
    let names = cx.names();
    let is_written = |name: &str| attributes.iter().any(|it| names.qualified(it.name) == name);
    let mut added = declared.ordinary_defaults().filter(|(name, _)| !is_written(name));
    added.find_map(|(name, _)| {
        let (prefix, local) = name.split_once(':')?;
        let by_default = || declared.default_of(&format!("xmlns:{prefix}"));
        let Some(namespace) = cx.scope.resolve(names, prefix).or_else(by_default) else {
            let message =
                format!("the doctype gives this element `{name}`, whose prefix nothing declares");
            return Some(("unbound-prefix", message));
        };
        let is_twin = |it: &&AttributeRecord| {
            let prefix = names.prefix(it.name);
            !prefix.is_empty()
                && names.local(it.name) == local
                && cx.scope.resolve(names, prefix) == Some(namespace)
        };
        let twin = names.qualified(attributes.iter().find(is_twin)?.name);
        Some((
            "duplicate-attribute",
            format!(
                "the doctype gives this element `{name}`, which is the same attribute as `{twin}`"
            ),
        ))
    })
}

impl<'t, N: Stage<TreeSource<'t>>> Stage<TreeSource<'t>> for FitToDtd<'_, N> {
    pass_on!(TreeSource<'t>, self.next: end_element, text, copy);

    #[inline(always)]
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        if tag.has_references || (self.minds_attributes && self.may_change(cx, tag)) {
            return tag.rarely(|tag| self.send_fitted(cx, tag));
        }
        self.next.start_element(cx, tag)
    }

    #[inline(never)]
    fn other(&mut self, cx: &mut TreeContext<'t>, mut event: Event<'_>, place: Slot) -> Answer {
        match event {
            Event::Doctype(dtd) if self.references.output_dtd.is_read_more_strictly => {
                self.check_subset(cx, dtd)
            }
            Event::Reference { .. } if !self.references.can_refer(cx, place) => {
                event = Event::Unwrapped
            }
            // A reference that is written is passed over, so this ends one that was expanded.
            Event::EndReference => return Ok(Flow::Enter),
            _ => {}
        }
        self.references.faults.report(cx, place)?;
        self.next.other(cx, event, place)
    }
}
