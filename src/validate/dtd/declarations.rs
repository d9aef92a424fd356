//! The constraints that a DTD must meet by itself.

use foldhash::HashSet;

use super::attributes::syntax_required;
use super::report::Site;
use crate::error::Outcome;
use crate::event::{AttributeDeclaration, AttributeType, ContentModel, Dtd, ElementType};
use crate::resource::ResourceOffset;
use crate::validate::words::Quoted;

pub(super) fn check_declarations(dtd: &Dtd, namespaces: bool, site: &dyn Site) -> Outcome {
    let mut check = DtdCheck { dtd, namespaces, site };
    for (place, message) in &dtd.violations {
        check.report_invalid(place, message.clone())?;
    }
    for (name, element) in dtd.elements.iter() {
        check.element(name, element)?;
    }
    for (name, entity) in dtd.entities.iter() {
        if let Some(notation) = entity.notation.as_deref().filter(|name| !check.is_notation(name)) {
            let (name, notation) = (Quoted(name), Quoted(notation));
            let message = format!("the entity {name} has the undeclared notation {notation}");
            check.report_invalid(&entity.origin.place, message)?;
        }
    }
    Ok(())
}

struct DtdCheck<'a> {
    dtd: &'a Dtd,
    namespaces: bool,
    site: &'a dyn Site,
}

impl DtdCheck<'_> {
    fn element(&mut self, name: &str, element: &ElementType) -> Outcome {
        if let Some((ContentModel::Mixed(children), origin)) = &element.content {
            for child in repeated(children) {
                let message =
                    format!("the content of {} lists {} twice", Quoted(name), Quoted(child));
                self.report_invalid(&origin.place, message)?;
            }
        }
        let is_empty = matches!(element.content, Some((ContentModel::Empty, _)));
        let (mut has_id, mut has_notation) = (false, false);
        for (attribute, declaration) in element.attributes.iter() {
            let mut problems = self.attribute(declaration);
            let conflict = match declaration.value_type {
                AttributeType::Id if std::mem::replace(&mut has_id, true) => {
                    Some("is the element's second of type ID")
                }
                AttributeType::Notation(_) if std::mem::replace(&mut has_notation, true) => {
                    Some("is the element's second of type NOTATION")
                }
                AttributeType::Notation(_) if is_empty => {
                    Some("is of type NOTATION, which an EMPTY element may not have")
                }
                _ => None,
            };
            problems.extend(conflict.map(str::to_owned));
            for problem in problems {
                let message =
                    format!("the attribute {} of {} {problem}", Quoted(attribute), Quoted(name));
                self.report_invalid(&declaration.origin.place, message)?;
            }
        }
        Ok(())
    }

    /// What is wrong with a declaration by itself.
    fn attribute(&self, declaration: &AttributeDeclaration) -> Vec<String> {
        let value_type = &declaration.value_type;
        let listed = declaration.value_type.listed_values();
        let mut problems: Vec<_> =
            repeated(listed).map(|value| format!("lists {} twice", Quoted(value))).collect();
        if let AttributeType::Notation(names) = value_type {
            let undeclared = names.iter().filter(|name| !self.is_notation(name));
            problems.extend(
                undeclared.map(|name| format!("lists the undeclared notation {}", Quoted(name))),
            );
        }
        let Some(default) = &declaration.default else { return problems };
        let is_listed = || listed.contains(&default.text);
        if *value_type == AttributeType::Id {
            problems.push("is an ID, so it must be `#IMPLIED` or `#REQUIRED`".to_owned());
        } else if let Some(required) =
            syntax_required(value_type, &default.text, is_listed, self.namespaces)
        {
            problems.push(format!("defaults to {}, but must be {required}", Quoted(&default.text)));
        }
        problems
    }

    fn is_notation(&self, name: &str) -> bool {
        self.dtd.notations.get(name).is_some()
    }

    fn report_invalid(&mut self, place: &ResourceOffset, message: String) -> Outcome {
        let mut location = place.locate();
        location.related_node = self.site.locate(None).related_node;
        self.site.report_invalid_at(location, "invalid-declaration", message)
    }
}

fn repeated(names: &[String]) -> impl Iterator<Item = &str> {
    let mut seen = HashSet::default();
    names.iter().map(String::as_str).filter(move |&name| !seen.insert(name))
}
