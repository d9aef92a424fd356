//! Attributes, their groups, and wildcards (sections 3.2, 3.5, 3.6 and 3.10).

use std::rc::Rc;
use std::sync::Arc;

use super::builder::{AttributeSet, Builder, COST_OF_KEEPING};
use super::simple::any_simple_type;
use super::site::{Site, Space};
use crate::error::ErrorKind;
use crate::validate::schema::components::{Attribute, ONE_ID, Preset};
use crate::validate::schema::datatypes::{Datatype, Primitive, Role};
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
        let resolve = |prefix: &str| site.node.namespace_of(prefix);
        match self.values.run(datatype, text, &resolve, true) {
            Ok(actual) => Some(Preset {
                text: actual.white_space.apply(text).into(),
                key: self.values.key.clone(),
                canonical: datatype.canonical(text, &resolve),
                is_fixed,
            }),
            Err(fault) => {
                self.errors.push(fault.error(text, ErrorKind::Schema, code).at(site.locate()));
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
            if !Preset::is_kept(Some(&own), attribute.fixed()) {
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
        if uses.iter().filter(|it| it.is_id()).count() > 1 {
            self.fault(site, "ct-props-correct.5", ONE_ID);
        }
    }
}
