//! Namespace normalization, as DOM Level 3 Core defines it in appendix B.1.

use foldhash::HashSet;

use super::events::StartTag;
use super::faults::Faults;
use super::scope::Scope;
use super::stage::{Answer, Context, Source, Stage, pass_on};
use crate::error::{DOMError, Outcome};
use crate::text::{Atom, AttributeRecord, Flags, NameId, NameRecord, chars, rarely};

/// The stage that gives each tag the declarations and the prefixes that its names need.
///
/// What it adds comes first among the attributes. A declaration with the flag `DEFAULTED` is only
/// implied, and is dropped if the same binding is in scope.
pub(crate) struct FixNamespaces<N> {
    fixup: Fixup,
    pub(crate) next: N,
}

impl<N> FixNamespaces<N> {
    pub(crate) fn new(namespaces: bool, next: N) -> Self {
        Self { fixup: Fixup::new(namespaces), next }
    }
}

impl<S: Source, N: Stage<S>> Stage<S> for FixNamespaces<N> {
    pass_on!(S, self.next: text, other, copy, wants_pause);

    #[inline(always)]
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        self.fixup.enter(cx, tag)?;
        self.next.start_element(cx, tag)
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut Context<S>, place: S::Place) -> Outcome {
        self.next.end_element(cx, place)?;
        cx.scope.leave();
        Ok(())
    }
}

#[derive(Debug)]
pub(crate) struct Fixup {
    /// Without namespaces, only repeated attributes are looked for.
    namespaces: bool,
    faults: Faults,
    /// The bindings that the present tag must newly declare.
    added: Vec<(Atom, Atom)>,
    /// `NS1` up to this number were all in use when the last of them was generated.
    generated: usize,
}

impl Fixup {
    pub(crate) fn new(namespaces: bool) -> Self {
        Self { namespaces, faults: Faults::new(true), added: Vec::new(), generated: 0 }
    }

    /// Enters the element's scope, and mends its tag. The caller leaves the scope.
    #[inline(always)]
    pub(crate) fn enter<S: Source>(
        &mut self,
        cx: &mut Context<S>,
        tag: &mut StartTag<S::Place>,
    ) -> Outcome {
        cx.scope.enter();
        if is_sound(cx, tag) { Ok(()) } else { tag.rarely(|tag| self.mend(cx, tag)) }
    }

    #[inline(never)]
    fn mend<S: Source>(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Outcome {
        if self.namespaces {
            self.take_declarations(cx, tag)?;
            self.bind_element(cx, tag);
            self.bind_attributes(cx, tag);
        }
        self.drop_repeated(cx, tag);
        let added_count = self.added.len();
        for (prefix, namespace) in self.added.drain(..) {
            cx.add_declaration(prefix, namespace, Flags::empty())?;
        }
        cx.pool.attributes[tag.first_attribute..].rotate_right(added_count);
        tag.is_changed |= added_count > 0;
        self.faults.report(cx, tag.place)
    }

    /// Binds what the tag declares. The element's own name overrules a declaration of its prefix.
    fn take_declarations<S: Source>(
        &mut self,
        cx: &mut Context<S>,
        tag: &mut StartTag<S::Place>,
    ) -> Outcome {
        let element = *cx.name(tag.name);
        let has_own_binding = !element.level_1 && !takes_namespace(&element, tag.is_unbound);
        let mut overruled = None;
        cx.retain_attributes(tag, |cx, attribute| {
            let Some(prefix) = cx.name(attribute.name).declared_prefix() else {
                return Some(attribute);
            };
            let given = cx.atom_of(attribute.value());
            let is_needed = has_own_binding && prefix == prefix_to_write(&element);
            let namespace = if is_needed { element.namespace } else { given };
            let is_implied = attribute.flags.contains(Flags::DEFAULTED);
            let is_in_scope = cx.scope.namespace(prefix) == namespace;
            if cx.scope.binding_of(prefix).is_some_and(|it| it.depth == cx.scope.depth()) {
                if !is_in_scope && !is_implied {
                    let name = cx.names().qualified(attribute.name);
                    let message = format!("`{name}` is declared twice, with different values");
                    self.faults.ill_formed("duplicate-attribute", message);
                }
                return None;
            }
            let is_superfluous = is_implied && is_in_scope && namespace == given;
            if is_superfluous
                || !self.is_qualified(cx, attribute.name)
                || !self.bind(cx, prefix, namespace)
            {
                return None;
            } else if namespace != given {
                overruled = Some(attribute.name);
                if !is_implied {
                    let [name, given] =
                        [cx.names().qualified(attribute.name), cx.names().text(given)];
                    let message = format!(
                        "`{name}` loses its value {given:?}, since the element is not in that \
                         namespace; `set_namespace_declaration` moves names with a declaration"
                    );
                    self.faults.push(DOMError::warning("declaration-overruled", message));
                }
            }
            Some(attribute)
        });
        let Some(at) = cx.attributes(tag).iter().position(|it| Some(it.name) == overruled) else {
            return Ok(());
        };
        tag.is_changed = true;
        cx.pool.attributes[tag.first_attribute + at].flags -=
            Flags::DEFAULTED | Flags::HAS_CHILDREN;
        let namespace = cx.names().text(element.namespace).to_owned();
        cx.set_value(tag.first_attribute + at, &namespace)
    }

    fn bind_element<S: Source>(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) {
        let given = tag.name;
        let mut element = *cx.name(given);
        let is_unresolved = element.namespace == Atom::EMPTY
            && element.prefix != Atom::EMPTY
            && cx.scope.namespace(element.prefix) == Atom::EMPTY;
        if element.level_1 || is_unresolved {
            return self.check_level_1(cx, given);
        } else if takes_namespace(&element, tag.is_unbound) {
            element.namespace = cx.scope.namespace(element.prefix);
            tag.name = cx.pool.names.with_namespace(given, element.namespace);
        }
        let prefix = prefix_to_write(&element);
        if prefix != element.prefix {
            tag.name = cx.pool.names.with_prefix(tag.name, prefix);
        }
        if cx.scope.namespace(prefix) != element.namespace {
            self.declare(cx, prefix, element.namespace);
        }
        tag.is_changed |= tag.name != given;
    }

    fn bind_attributes<S: Source>(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) {
        // Names without a namespace go first, so that no prefix is given a meaning that they do not expect.
        for index in tag.first_attribute..cx.pool.attributes.len() {
            let name = cx.pool.attributes[index].name;
            let record = cx.name(name);
            if record.is_irregular && !record.is_declaration() {
                self.check_level_1(cx, name);
            }
        }
        let mut is_renaming = false;
        cx.retain_attributes(tag, |cx, attribute| {
            let record = *cx.name(attribute.name);
            // A default of a schema may lack a prefix, and needs none as long as it is not written.
            let is_unwritten =
                attribute.flags.contains(Flags::DEFAULTED) && record.prefix == Atom::EMPTY;
            let name = if record.level_1
                || is_unwritten
                || record.is_declaration()
                || is_bound_attribute(&cx.scope, &record)
            {
                attribute.name
            } else if record.namespace == Atom::EMPTY {
                cx.pool.names.with_namespace(attribute.name, cx.scope.namespace(record.prefix))
            } else {
                let prefix = self.find_prefix(cx, &record)?;
                cx.pool.names.with_prefix(attribute.name, prefix)
            };
            if name == attribute.name {
                return Some(attribute);
            }
            is_renaming = true;
            Some(AttributeRecord { name, flags: attribute.flags | Flags::EDITED, ..attribute })
        });
        tag.is_changed |= is_renaming;
    }

    /// For an attribute whose own prefix does not give its namespace.
    fn find_prefix<S: Source>(&mut self, cx: &mut Context<S>, name: &NameRecord) -> Option<Atom> {
        if name.namespace == Atom::XML_NAMESPACE {
            return Some(Atom::XML);
        } else if let Some(prefix) = cx.scope.prefix_for(name.namespace) {
            return Some(prefix);
        }
        let is_free = name.prefix != Atom::EMPTY && cx.scope.binding_of(name.prefix).is_none();
        let prefix = if is_free { name.prefix } else { self.generate_prefix(cx) };
        self.declare(cx, prefix, name.namespace).then_some(prefix)
    }

    /// The first of `NS1`, `NS2` and so on that is not in use.
    fn generate_prefix<S: Source>(&mut self, cx: &mut Context<S>) -> Atom {
        let mut if_free = |number: usize| {
            let prefix = cx.pool.names.atom(&format!("NS{number}"));
            let is_used =
                cx.scope.binding_of(prefix).is_some() || cx.outer_bindings.contains_key(&prefix);
            (!is_used).then_some(prefix)
        };
        // Going on from the last number keeps a tag with many new prefixes linear.
        while self.generated > 0 && if_free(self.generated).is_some() {
            self.generated -= 1;
        }
        loop {
            self.generated += 1;
            if let Some(prefix) = if_free(self.generated) {
                return prefix;
            }
        }
    }

    /// A Level 1 name means whatever its prefix means where it is written.
    fn check_level_1<S: Source>(&mut self, cx: &mut Context<S>, name: NameId) {
        let prefix = cx.name(name).prefix;
        if !self.is_qualified(cx, name)
            || prefix == Atom::EMPTY
            || cx.scope.namespace(prefix) != Atom::EMPTY
        {
            return;
        }
        match cx.outer_bindings.get(&prefix) {
            Some(&namespace) if cx.scope.binding_of(prefix).is_none() => {
                self.declare(cx, prefix, namespace);
            }
            _ => {
                let (name, prefix) = (cx.names().qualified(name), cx.names().text(prefix));
                let message = format!(
                    "nothing declares the prefix of `{name}`; create the node with its namespace, \
                     declare `xmlns:{prefix}`, or turn `namespaces` off"
                );
                self.faults.ill_formed("unbound-prefix", message);
            }
        }
    }

    fn is_qualified<S: Source>(&mut self, cx: &Context<S>, name: NameId) -> bool {
        let is_qualified = cx.name(name).is_qualified;
        if !is_qualified {
            let qualified = cx.names().qualified(name);
            let message = format!(
                "`{qualified}` is not a prefix, a colon and a local name; to write it, turn `namespaces` off"
            );
            self.faults.ill_formed("invalid-qualified-name", message);
        }
        is_qualified
    }

    /// Binds a prefix that the tag does not declare yet; `false` if that is not allowed.
    fn declare<S: Source>(&mut self, cx: &mut Context<S>, prefix: Atom, namespace: Atom) -> bool {
        let is_bound = self.bind(cx, prefix, namespace);
        self.added.extend(is_bound.then_some((prefix, namespace)));
        is_bound
    }

    fn bind<S: Source>(&mut self, cx: &mut Context<S>, prefix: Atom, namespace: Atom) -> bool {
        let (names, version) = (cx.names(), cx.source.version());
        let checked =
            chars::check_namespace_declaration(names.text(prefix), names.text(namespace), version);
        match &checked {
            Ok(()) => cx.scope.bind(prefix, namespace),
            Err(why) => _ = self.faults.ill_formed("invalid-namespace-declaration", why),
        }
        checked.is_ok()
    }

    /// Drops each attribute that a parser would take for an earlier one.
    fn drop_repeated<S: Source>(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) {
        let namespaces = self.namespaces;
        let identity = |cx: &Context<S>, attribute: &AttributeRecord| {
            if namespaces {
                identity(cx, attribute)
            } else {
                (Atom::EMPTY, cx.name(attribute.name).qualified)
            }
        };
        if are_few_and_different(cx.attributes(tag), |attribute| identity(cx, attribute)) {
            return;
        }
        let mut seen = HashSet::default();
        cx.retain_attributes(tag, |cx, attribute| {
            if seen.insert(identity(cx, &attribute)) {
                return Some(attribute);
            }
            let name = cx.names().qualified(attribute.name);
            let message = format!("the attribute `{name}` would appear twice in this tag");
            self.faults.ill_formed("duplicate-attribute", message);
            None
        });
    }
}

/// Whether the tag can be written as it is, as nearly all can.
#[inline(always)]
fn is_sound<S: Source>(cx: &Context<S>, tag: &StartTag<S::Place>) -> bool {
    let (element, attributes) = (cx.name(tag.name), cx.attributes(tag));
    if element.is_irregular {
        rarely();
        if !is_bound_level_1(&cx.scope, element) {
            return false;
        }
    } else if cx.scope.namespace(element.prefix) != element.namespace && !element.level_1 {
        rarely();
        return false;
    }
    // Each local name sets one bit, so that names are compared only if two have the same.
    let (mut bits, mut repeated_bits) = (0_u64, 0);
    for attribute in attributes {
        let name = cx.name(attribute.name);
        if !name.is_self_contained {
            rarely();
            let is_bound = if name.is_irregular {
                is_bound_level_1(&cx.scope, name)
            } else {
                is_bound_attribute(&cx.scope, name)
            };
            if !is_bound {
                return false;
            }
        }
        let bit = 1 << (name.local.index() % 64);
        repeated_bits |= bits & bit;
        bits |= bit;
    }
    repeated_bits == 0 || are_few_and_different(attributes, |it| identity(cx, it))
}

/// Whether it is a name that was made without namespaces, and whose prefix means something.
#[inline(always)]
fn is_bound_level_1(scope: &Scope, name: &NameRecord) -> bool {
    name.level_1
        && name.is_qualified
        && name.prefix != Atom::EMPTY
        && scope.namespace(name.prefix) != Atom::EMPTY
}

/// What a parser with namespaces tells an attribute by.
#[inline(always)]
fn identity<S: Source>(cx: &Context<S>, attribute: &AttributeRecord) -> (Atom, Atom) {
    let name = cx.name(attribute.name);
    if name.prefix == Atom::EMPTY || name.is_declaration() {
        (Atom::EMPTY, name.qualified)
    } else {
        (cx.scope.namespace(name.prefix), name.local)
    }
}

#[inline(always)]
fn is_bound_attribute(scope: &Scope, name: &NameRecord) -> bool {
    match name.prefix {
        Atom::EMPTY => name.namespace == Atom::EMPTY,
        prefix => scope.namespace(prefix) == name.namespace,
    }
}

#[inline(never)]
fn are_few_and_different<T: PartialEq>(
    attributes: &[AttributeRecord],
    identity: impl Fn(&AttributeRecord) -> T,
) -> bool {
    const FEW: usize = 12;
    let is_new = |(index, attribute)| {
        let own = identity(attribute);
        attributes[..index].iter().all(|earlier| identity(earlier) != own)
    };
    attributes.len() <= FEW && attributes.iter().enumerate().all(is_new)
}

/// Whether an element from an entity has yet to get a namespace from its place.
fn takes_namespace(element: &NameRecord, is_unbound: bool) -> bool {
    element.namespace == Atom::EMPTY && (is_unbound || element.prefix != Atom::EMPTY)
}

fn prefix_to_write(element: &NameRecord) -> Atom {
    match element.namespace {
        Atom::EMPTY => Atom::EMPTY,
        Atom::XML_NAMESPACE => Atom::XML,
        _ => element.prefix,
    }
}
