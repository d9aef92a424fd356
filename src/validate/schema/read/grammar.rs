//! What each element of a schema document may hold: the schema for schemas (appendix A).

use std::sync::LazyLock;

use crate::text::chars;
use crate::validate::schema::datatypes::{Decimal, is_uri};

/// The name of a rule, its attributes and its content.
///
/// A name is that of the element, and after a slash its context. `!` marks a required attribute.
/// Content is a row of slots with `?`, `*` or `+`; a slot with `.` is optional, and ends the content
/// if it is filled. Every element may also have an `id`, and all but a few start with an annotation.
const RULES: &[(&str, &str, &str)] = &[
    (
        "schema",
        "targetNamespace version finalDefault blockDefault attributeFormDefault elementFormDefault",
        "include|import|redefine|annotation* simpleType|complexType|group|attributeGroup|element|attribute|notation|annotation*",
    ),
    ("annotation", "", "appinfo|documentation*"),
    ("appinfo", "source", ""),
    ("documentation", "source", ""),
    ("include", "schemaLocation!", ""),
    ("import", "namespace schemaLocation", ""),
    ("redefine", "schemaLocation!", "annotation|simpleType|complexType|group|attributeGroup*"),
    ("notation", "name! public system", ""),
    (
        "element",
        "name! type substitutionGroup default fixed nillable abstract final block",
        ELEMENT,
    ),
    (
        "element/local",
        "name ref type minOccurs maxOccurs default fixed nillable block form",
        ELEMENT,
    ),
    ("attribute", "name! type default fixed", "simpleType/local?"),
    ("attribute/local", "name ref type use default fixed form", "simpleType/local?"),
    ("attributeGroup", "name!", "ATTRIBUTES"),
    ("attributeGroup/ref", "ref!", ""),
    ("anyAttribute", "namespace processContents", ""),
    ("any", "namespace processContents minOccurs maxOccurs", ""),
    ("group", "name!", "all/named|choice/named|sequence/named"),
    ("group/ref", "ref! minOccurs maxOccurs", ""),
    ("all", "minOccurs maxOccurs", "element/local*"),
    ("all/named", "", "element/local*"),
    ("choice", "minOccurs maxOccurs", PARTICLES),
    ("choice/named", "", PARTICLES),
    ("sequence", "minOccurs maxOccurs", PARTICLES),
    ("sequence/named", "", PARTICLES),
    (
        "complexType",
        "name! mixed abstract final block",
        "simpleContent|complexContent. MODEL ATTRIBUTES",
    ),
    ("complexType/local", "mixed", "simpleContent|complexContent. MODEL ATTRIBUTES"),
    ("complexContent", "mixed", "restriction/complex|extension/complex"),
    ("restriction/complex", "base!", "MODEL ATTRIBUTES"),
    ("extension/complex", "base!", "MODEL ATTRIBUTES"),
    ("simpleContent", "", "restriction/text|extension/text"),
    ("restriction/text", "base!", "simpleType/local? FACETS ATTRIBUTES"),
    ("extension/text", "base!", "ATTRIBUTES"),
    ("simpleType", "name! final", "restriction|list|union"),
    ("simpleType/local", "", "restriction|list|union"),
    ("restriction", "base", "simpleType/local? FACETS"),
    ("list", "itemType", "simpleType/local?"),
    ("union", "memberTypes", "simpleType/local*"),
    ("unique", "name!", "selector field+"),
    ("key", "name!", "selector field+"),
    ("keyref", "name! refer!", "selector field+"),
    ("selector", "xpath!", ""),
    ("field", "xpath!", ""),
    ("pattern", "value!", ""),
    ("enumeration", "value!", ""),
];
const ELEMENT: &str = "simpleType/local|complexType/local? unique|key|keyref*";
const PARTICLES: &str = "element/local|group/ref|choice|sequence|any*";
const FIXABLE_FACETS: &str = "minExclusive|minInclusive|maxExclusive|maxInclusive|totalDigits|fractionDigits|length|minLength|maxLength|whiteSpace";

#[derive(Debug)]
pub(super) struct Slot {
    /// The element's name and the index of its rule, for each that may fill it.
    pub(super) choices: Vec<(&'static str, usize)>,
    pub(super) is_required: bool,
    pub(super) repeats: bool,
    pub(super) ends_content: bool,
}

#[derive(Debug)]
pub(super) struct Rule {
    pub(super) tag: &'static str,
    /// Each with whether it is required.
    pub(super) attributes: Vec<(&'static str, bool)>,
    pub(super) slots: Vec<Slot>,
}

/// All rules. That of `schema` is the first.
pub(super) fn rules() -> &'static [Rule] {
    static ALL: LazyLock<Vec<Rule>> = LazyLock::new(|| {
        let facets = FIXABLE_FACETS.split('|').map(|facet| (facet, "value! fixed", ""));
        let rows: Vec<_> = RULES.iter().copied().chain(facets).collect();
        let names: Vec<_> = rows.iter().map(|row| row.0).collect();
        rows.into_iter().map(|row| Rule::new(row, &names)).collect()
    });
    &ALL
}

fn tag_of(rule: &'static str) -> &'static str {
    rule.split_once('/').map_or(rule, |(tag, _)| tag)
}

impl Rule {
    fn new(
        (name, attributes, content): (&'static str, &'static str, &str),
        names: &[&'static str],
    ) -> Self {
        let annotation =
            if name == "annotation" || content.contains("annotation") { "" } else { "annotation?" };
        let content = format!("{annotation} {content}")
            .replace("MODEL", "group/ref|all|choice|sequence?")
            .replace("ATTRIBUTES", "attribute/local|attributeGroup/ref* anyAttribute?")
            .replace("FACETS", &format!("{FIXABLE_FACETS}|enumeration|pattern*"));
        let slot = |slot: &str| {
            let choice = |rule| {
                let index =
                    names.iter().position(|&it| it == rule).expect("each rule is in the table");
                (tag_of(names[index]), index)
            };
            Slot {
                choices: slot
                    .trim_end_matches(['?', '*', '+', '.'])
                    .split('|')
                    .map(choice)
                    .collect(),
                is_required: !slot.ends_with(['?', '*', '.']),
                repeats: slot.ends_with(['*', '+']),
                ends_content: slot.ends_with('.'),
            }
        };
        let id = (attributes != "source").then_some("id");
        let attributes = attributes.split_whitespace().chain(id);
        Self {
            tag: tag_of(name),
            attributes: attributes
                .map(|it| (it.trim_end_matches('!'), it.ends_with('!')))
                .collect(),
            slots: content.split_whitespace().map(slot).collect(),
        }
    }

    /// Whether its content is any XML at all.
    pub(super) fn is_open(&self) -> bool {
        matches!(self.tag, "appinfo" | "documentation")
    }

    /// Whether the attribute is a value of some user's type, whose white space may matter.
    pub(super) fn keeps_spaces(&self, attribute: &str) -> bool {
        attribute == "value"
            || (matches!(attribute, "default" | "fixed")
                && matches!(self.tag, "element" | "attribute"))
    }

    /// What a wrong value of an attribute should have been.
    pub(super) fn check_value(&self, attribute: &str, value: &str) -> Result<(), &'static str> {
        let one_of = |words: &'static str| (words.split(", ").any(|word| word == value), words);
        let some_of = |words: &'static str| {
            let is_listed = |item| item != "#all" && words.split(", ").any(|word| word == item);
            (value == "#all" || value.split_whitespace().all(is_listed), words)
        };
        let (is_valid, expected) = match (attribute, self.tag) {
            _ if self.keeps_spaces(attribute) => return Ok(()),
            ("id" | "name", _) => (chars::is_ncname(value), "a name without a colon"),
            ("ref" | "type" | "base" | "itemType" | "refer" | "substitutionGroup", _) => {
                (chars::is_qname(value), "a qualified name")
            }
            ("memberTypes", _) => {
                (value.split_whitespace().all(chars::is_qname), "qualified names")
            }
            ("mixed" | "abstract" | "nillable" | "fixed", _) => one_of("true, false, 1, 0"),
            ("form" | "attributeFormDefault" | "elementFormDefault", _) => {
                one_of("qualified, unqualified")
            }
            ("use", _) => one_of("optional, required, prohibited"),
            ("processContents", _) => one_of("strict, lax, skip"),
            ("minOccurs", _) => (Decimal::parse_count(value).is_some(), "a count"),
            ("maxOccurs", _) => (
                value == "unbounded" || Decimal::parse_count(value).is_some(),
                "a count, or unbounded",
            ),
            ("blockDefault", _) | ("block", "element") => {
                some_of("#all, extension, restriction, substitution")
            }
            ("finalDefault", _) => some_of("#all, extension, restriction, list, union"),
            ("final", "simpleType") => some_of("#all, restriction, list, union"),
            ("final" | "block", _) => some_of("#all, extension, restriction"),
            ("targetNamespace", _) | ("namespace", "import") => {
                (!value.is_empty() && is_uri(value), "a URI that is not empty")
            }
            ("namespace", _) => {
                let is_item =
                    |item| matches!(item, "##targetNamespace" | "##local") || is_uri(item);
                let is_valid =
                    matches!(value, "##any" | "##other") || value.split_whitespace().all(is_item);
                (is_valid, "##any, ##other, or a list of URIs, ##targetNamespace and ##local")
            }
            ("source" | "system" | "schemaLocation", _) => (is_uri(value), "a URI"),
            _ => return Ok(()),
        };
        if is_valid { Ok(()) } else { Err(expected) }
    }
}

/// Words to add if only XML Schema 1.1 has an element, an attribute or a type of this name.
pub(super) fn version_hint(name: &str) -> &'static str {
    const NAMES: &str = "assert assertion alternative openContent defaultOpenContent override explicitTimezone \
        defaultAttributes defaultAttributesApply xpathDefaultNamespace notNamespace notQName inheritable \
        anyAtomicType dateTimeStamp dayTimeDuration yearMonthDuration error";
    let is_listed = NAMES.split_whitespace().any(|known| known == name);
    if is_listed { " (it is XML Schema 1.1, and only 1.0 is supported)" } else { "" }
}

pub(super) fn is_facet(name: &str) -> bool {
    matches!(name, "pattern" | "enumeration")
        || FIXABLE_FACETS.split('|').any(|facet| facet == name)
}
