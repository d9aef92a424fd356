//! The namespace and attribute axes of Canonical XML 1.0 and of Exclusive XML Canonicalization 1.0.

use crate::config::{DOMConfiguration, parameter};
use crate::dom::{Slot, TreeContext, TreeSource};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Answer, Scope, Stage, StartTag, pass_on};
use crate::text::{Atom, AttributeRecord, Flags, NameId, NameTable, rarely};

/// The stage that chooses a tag's declarations, and puts them and its attributes in order.
pub(super) struct Canonicalize<N> {
    /// For the exclusive form: the prefixes that are treated inclusively all the same.
    inclusive_prefixes: Option<Vec<Atom>>,
    /// The declarations that the open elements have written.
    rendered: Scope,
    prefixes: Vec<Atom>,

    pub(super) next: N,
}

impl<N> Canonicalize<N> {
    pub(super) fn new(config: &DOMConfiguration<'_>, names: &mut NameTable, next: N) -> Self {
        let listed = config.get(parameter::INCLUSIVE_PREFIXES).split_ascii_whitespace();
        let prefixes = listed
            .map(|prefix| if prefix == "#default" { Atom::EMPTY } else { names.atom(prefix) });
        let inclusive_prefixes =
            config.get(parameter::EXCLUSIVE_CANONICAL_FORM).then(|| prefixes.collect());
        Self { inclusive_prefixes, rendered: Scope::default(), prefixes: Vec::new(), next }
    }

    #[inline(never)]
    fn arrange(&mut self, cx: &mut TreeContext<'_>, tag: &mut StartTag<Slot>) -> Outcome {
        self.choose_prefixes(cx, tag);
        if cx.scope.has_local_bindings() {
            cx.retain_attributes(tag, |cx, it| {
                (!cx.names().record(it.name).is_declaration()).then_some(it)
            });
        }
        self.sort_attributes(cx, tag.first_attribute);
        if self.prefixes.is_empty() { Ok(()) } else { self.declare(cx, tag) }
    }

    /// Section 2.3: a declaration is written unless the nearest written one is the same.
    #[inline]
    fn choose_prefixes(&mut self, cx: &TreeContext<'_>, tag: &StartTag<Slot>) {
        let is_new = |&prefix: &Atom| self.rendered.namespace(prefix) != cx.scope.namespace(prefix);
        if let Some(inclusive) = &self.inclusive_prefixes {
            let prefix_of = |name| cx.names().record(name).prefix;
            let of_attributes =
                cx.attributes(tag).iter().map(|attribute| prefix_of(attribute.name));
            let utilized =
                of_attributes.filter(|&prefix| prefix != Atom::EMPTY).chain([prefix_of(tag.name)]);
            self.prefixes.extend(utilized.chain(inclusive.iter().copied()).filter(is_new));
        } else {
            self.prefixes
                .extend(cx.scope.local().iter().map(|binding| binding.prefix).filter(is_new));
        }
    }

    /// Replaces the tag's declarations by the chosen ones, in the order of their prefixes.
    #[inline(never)]
    fn declare(&mut self, cx: &mut TreeContext<'_>, tag: &StartTag<Slot>) -> Outcome {
        self.prefixes.sort_unstable_by_key(|&prefix| cx.names().text(prefix));
        self.prefixes.dedup();
        let count = self.prefixes.len();
        for prefix in self.prefixes.drain(..) {
            let namespace = cx.scope.namespace(prefix);
            if let Some(error) = check_absolute(cx.names().text(namespace)) {
                cx.report(error, tag.place)?;
            }
            self.rendered.bind(prefix, namespace);
            cx.add_declaration(prefix, namespace, Flags::empty())?;
        }
        cx.pool.attributes[tag.first_attribute..].rotate_right(count);
        Ok(())
    }

    /// Section 2.2: by namespace, then by local name. The order of UTF-8 is that of code points.
    #[inline(always)]
    fn sort_attributes(&self, cx: &mut TreeContext<'_>, first: usize) {
        if let Some(attributes @ [_, _, ..]) = cx.pool.attributes.get_mut(first..) {
            sort(attributes, &cx.pool.names, &cx.scope);
        }
    }
}

#[inline(never)]
fn sort(attributes: &mut [AttributeRecord], names: &NameTable, scope: &Scope) {
    let key = |name: NameId| match names.record(name).prefix {
        Atom::EMPTY => ("", names.qualified(name)),
        prefix => (names.text(scope.namespace(prefix)), names.local(name)),
    };
    attributes.sort_unstable_by(|one, other| {
        let by_rank = rank(names, one.name).cmp(&rank(names, other.name));
        by_rank.then_with(|| {
            rarely();
            key(one.name).cmp(&key(other.name))
        })
    });
}

/// The order of an attribute, as far as a number can tell it: the start of a name without a prefix.
#[inline(always)]
fn rank(names: &NameTable, name: NameId) -> u64 {
    let record = names.record(name);
    if record.prefix == Atom::EMPTY { record.leading_bytes() } else { u64::MAX }
}

/// Section 2.1: a relative namespace URI must make canonicalization fail.
pub(super) fn check_absolute(namespace: &str) -> Option<DOMError> {
    let scheme = namespace.split_once(':').map_or("", |(scheme, _)| scheme);
    let has_scheme = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    (!has_scheme && !namespace.is_empty()).then(|| {
        let message = format!(
            "the namespace `{namespace}` is a relative URI, for which Canonical XML is not defined"
        );
        DOMError::error(ErrorKind::Unsupported, "no-canonical-form", message)
    })
}

impl<'t, N: Stage<TreeSource<'t>>> Stage<TreeSource<'t>> for Canonicalize<N> {
    pass_on!(TreeSource<'t>, self.next: text, other);

    #[inline(always)]
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        self.rendered.enter();
        if cx.scope.has_local_bindings() || self.inclusive_prefixes.is_some() {
            tag.rarely(|tag| self.arrange(cx, tag))?;
        } else {
            self.sort_attributes(cx, tag.first_attribute);
        }
        self.next.start_element(cx, tag)
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut TreeContext<'t>, place: Slot) -> Outcome {
        self.rendered.leave();
        self.next.end_element(cx, place)
    }
}
