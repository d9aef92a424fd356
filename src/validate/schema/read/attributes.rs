//! Attributes, their groups, and wildcards (sections 3.2, 3.5, 3.6 and 3.10).

use std::rc::Rc;
use std::sync::Arc;

use super::builder::{AttributeSet, Builder, COST_OF_KEEPING, Site, Space};
use super::simple::any_simple_type;
use crate::validate::schema::components::{Attribute, Preset, Ways};
use crate::validate::schema::datatypes::{Datatype, Primitive, Role, ValueCheck};
use crate::validate::schema::names::Symbol;
use crate::validate::schema::wildcard::{Namespaces, Processing, Wildcard};

impl<'s> Builder<'s> {
    /// The default or fixed value that `site` gives.
    pub(super) fn preset(
        &mut self,
        site: Site<'s>,
        datatype: &Datatype,
        code: &'static str,
    ) -> Option<Preset> {
        let text = site.get("fixed").or(site.get("default"))?;
        let is_fixed = site.get("fixed").is_some();
        if is_fixed && site.get("default").is_some() {
            self.fault(site, code, "`default` cannot go with `fixed`");
        }
        if datatype.role == Some(Role::Id) {
            self.fault(site, code, "an ID cannot have a default or a fixed value");
        }
        let mut check = ValueCheck::default();
        match check.run(datatype, text, &|prefix| site.node.namespace_of(prefix), true) {
            Ok(actual) => Some(Preset {
                text: actual.white_space.apply(text).into(),
                canonical: datatype.canonical(text, &|prefix| site.node.namespace_of(prefix)),
                key: check.key,
                is_fixed,
            }),
            Err(fault) => {
                self.fault(site, code, fault.explain(text).1);
                None
            }
        }
    }

    pub(super) fn check_notation_is_listed(&mut self, site: Site<'_>, datatype: &Datatype) {
        if datatype.primitive() == Some(Primitive::Notation) && datatype.enumeration.is_none() {
            self.fault(
                site,
                "enumeration-required-notation",
                "`NOTATION` can be used only with an enumeration",
            );
        }
    }

    pub(super) fn attribute_declaration(&mut self, site: Site<'s>) -> Attribute {
        if let Some(known) = self.attributes.get(&site.key()) {
            return known.clone();
        }
        let name = self.declared_name(site, "attributeFormDefault");
        if site.get("name") == Some("xmlns") {
            self.fault(site, "no-xmlns", "an attribute cannot be named `xmlns`");
        }
        if name.namespace == Symbol::XSI && !site.unit.is_builtin {
            self.fault(site, "no-xsi", "the attributes of the `xsi` namespace are built in");
        }
        let datatype =
            self.given_type(site, "type", "src-attribute.4").and_then(|id| self.datatype(site, id));
        let datatype = datatype.unwrap_or_else(any_simple_type);
        self.check_notation_is_listed(site, &datatype);
        let preset = self.preset(site, &datatype, "a-props-correct").map(Arc::new);
        let attribute = Attribute { name, datatype, preset, is_required: false, origin: 0 };
        if site.is_global() {
            self.attributes.insert(site.key(), attribute.clone());
        }
        attribute
    }

    fn attribute_use(&mut self, site: Site<'s>) -> Option<Attribute> {
        self.check_reference(site, "src-attribute.3", &["use", "default", "fixed"]);
        if site.get("default").is_some() && site.get("use").is_some_and(|it| it != "optional") {
            self.fault(site, "src-attribute.2", "an attribute with a default must be optional");
        }
        let is_reference = site.get("ref").is_some();
        let declaration = if is_reference { self.referent(site, Space::Attribute)? } else { site };
        let mut attribute = self.attribute_declaration(declaration);
        if is_reference
            && let Some(own) = self.preset(site, &attribute.datatype, "au-props-correct")
        {
            if attribute.fixed().is_some_and(|fixed| !own.is_fixed || own.key != fixed.key) {
                self.fault(site, "au-props-correct.2", "the declaration fixes another value");
            }
            attribute.preset = Some(Arc::new(own));
        }
        Some(Attribute {
            is_required: site.get("use") == Some("required"),
            origin: self.origin(site),
            ..attribute
        })
    }

    pub(super) fn wildcard(&mut self, site: Site<'s>) -> Wildcard {
        let namespace = |item| match item {
            "##targetNamespace" => site.unit.target,
            "##local" => Symbol::NO_NAMESPACE,
            uri => self.out.symbols.intern(uri),
        };
        let namespaces = match site.get("namespace") {
            None | Some("##any") => Namespaces::Any,
            Some("##other") => Namespaces::Not(site.unit.target),
            Some(list) => Namespaces::OneOf(list.split_whitespace().map(namespace).collect()),
        };
        let processing = match site.get("processContents") {
            Some("skip") => Processing::Skip,
            Some("lax") => Processing::Lax,
            _ => Processing::Strict,
        };
        Wildcard { namespaces, processing }
    }

    pub(super) fn attribute_group(&mut self, site: Site<'s>) -> Option<Rc<AttributeSet>> {
        if !self.attribute_sets.contains_key(&site.key()) {
            let set =
                self.nested(site, "src-attribute_group.3", |this| this.attribute_set(site))?;
            self.attribute_sets.insert(site.key(), Rc::new(set));
        }
        self.attribute_sets.get(&site.key()).cloned()
    }

    /// The attributes that the children of `parent` give.
    pub(super) fn attribute_set(&mut self, parent: Site<'s>) -> AttributeSet {
        let wildcard = parent.child(&["anyAttribute"]).map(|site| self.wildcard(site));
        let mut set = AttributeSet { wildcard, ..AttributeSet::default() };
        for site in parent.children() {
            match site.node.tag {
                "attribute" => match self.attribute_use(site) {
                    Some(attribute) if site.get("use") == Some("prohibited") => {
                        set.prohibited.push(attribute.name)
                    }
                    attribute => set.uses.extend(attribute),
                },
                "attributeGroup" => {
                    let group = self
                        .referent(site, Space::AttributeGroup)
                        .and_then(|it| self.attribute_group(it));
                    if let Some(group) = group {
                        self.add_group(site, &group, &mut set);
                    }
                }
                _ => {}
            }
        }
        self.settle_uses(parent, &mut set.uses);
        set
    }

    fn add_group(&mut self, site: Site<'s>, group: &AttributeSet, set: &mut AttributeSet) {
        if self.spend(group.uses.len() * COST_OF_KEEPING) {
            set.uses.extend_from_slice(&group.uses);
        }
        match (&mut set.wildcard, &group.wildcard) {
            (Some(own), Some(other)) => match own.namespaces.intersection(&other.namespaces) {
                Some(shared) => own.namespaces = shared,
                None => self.fault(
                    site,
                    "cos-aw-intersect",
                    "the attribute wildcards have no intersection that a schema can express",
                ),
            },
            (own @ None, other) => own.clone_from(other),
            (_, None) => {}
        }
    }

    /// Sorts the attributes of one type or group, and checks that they go together.
    pub(super) fn settle_uses(&mut self, site: Site<'s>, uses: &mut Vec<Attribute>) {
        uses.sort_by_key(|it| (it.name, it.origin));
        uses.dedup_by(|later, first| {
            if later.name == first.name && later.origin != first.origin {
                let message = format!(
                    "the attribute {} is declared twice for one element",
                    self.shown(first.name)
                );
                self.clash(
                    self.origins[later.origin],
                    self.origins[first.origin],
                    "ct-props-correct.4",
                    message,
                );
            }
            later.name == first.name
        });
        if uses.iter().filter(|it| it.datatype.role == Some(Role::Id)).count() > 1 {
            self.fault(
                site,
                "ct-props-correct.5",
                "an element can have only one attribute of the type `ID`",
            );
        }
    }

    /// "Derivation Valid (Restriction, Complex)", clauses 2 to 4. The uses are sorted.
    pub(super) fn check_attribute_restriction(
        &mut self,
        site: Site<'s>,
        own: &AttributeSet,
        base: &AttributeSet,
    ) {
        let find =
            |set: &AttributeSet, name| set.uses.binary_search_by_key(&name, |it| it.name).ok();
        for attribute in &own.uses {
            let why = match find(base, attribute.name).map(|index| &base.uses[index]) {
                None if base
                    .wildcard
                    .as_ref()
                    .is_some_and(|it| it.namespaces.allows(attribute.name.namespace)) =>
                {
                    continue;
                }
                None => "is not allowed by the base",
                Some(old) if old.is_required && !attribute.is_required => "is required by the base",
                Some(old)
                    if !self.out.derives(attribute.datatype.id, old.datatype.id, Ways::empty()) =>
                {
                    "has a type that does not derive from its type in the base"
                }
                Some(old)
                    if old.fixed().is_some_and(|old| {
                        attribute.fixed().is_none_or(|new| new.key != old.key)
                    }) =>
                {
                    "must keep the fixed value that it has in the base"
                }
                Some(_) => continue,
            };
            self.fault(
                site,
                "derivation-ok-restriction.2",
                format!("the attribute {} {why}", self.shown(attribute.name)),
            );
        }
        for lost in base.uses.iter().filter(|it| it.is_required && find(own, it.name).is_none()) {
            self.fault(
                site,
                "derivation-ok-restriction.3",
                format!("the attribute {} is required by the base", self.shown(lost.name)),
            );
        }
        let is_within = |own: &Wildcard, base: &Wildcard| {
            own.namespaces.is_subset_of(&base.namespaces) && own.processing >= base.processing
        };
        if own
            .wildcard
            .as_ref()
            .is_some_and(|own| !base.wildcard.as_ref().is_some_and(|base| is_within(own, base)))
        {
            self.fault(
                site,
                "derivation-ok-restriction.4",
                "the attribute wildcard allows more than the base does",
            );
        }
    }
}
