//! A save agrees with a filtered save, with `normalize_document` and with a load of its output.

use domls::{Document, FilterAction};

use super::dice::Dice;
use super::edits::Edit;
use super::markup::{self, ELEMENTS};
use super::nodes::nodes;
use super::search::{Verdict, check, same};
use crate::support::*;

/// The parameters that a serializer shares with `normalize_document`.
const CONTENT_PARAMETERS: &[&str] = &[
    "cdata-sections=false",
    "comments=false",
    "element-content-whitespace=false",
    "entities=false",
    "namespace-declarations=false",
    "normalize-characters=true",
];

/// These refuse many of the trees, so a case has one at most.
const CHECKS: &[&str] =
    &["check-character-normalization=true", "split-cdata-sections=false", "validate=true"];

/// The parameters that only a serializer has, and that keep the doctype.
const LAYOUT_PARAMETERS: &[&str] = &["discard-default-content=false", "format-pretty-print=true"];

#[derive(Debug)]
struct Case {
    xml: String,
    edits: Vec<Edit>,
    parameters: Vec<&'static str>,
    /// The nodes that a filter does not accept, by name.
    filter: Option<(&'static str, FilterAction)>,
}

impl Case {
    fn new(dice: &mut Dice<'_>, parameters: Vec<&'static str>) -> Self {
        let edits = dice.list(2, Edit::generate);
        let added_tags: String = edits.iter().map(Edit::added_tag).collect();
        Self { xml: markup::document(dice, &added_tags), edits, parameters, filter: None }
    }

    fn with_shared_parameters(dice: &mut Dice<'_>) -> Self {
        let mut parameters = dice.some_of(CONTENT_PARAMETERS);
        if dice.one_in(4) {
            parameters.push(dice.pick(CHECKS));
        }
        Self::new(dice, parameters)
    }

    fn with_any_parameters(dice: &mut Dice<'_>) -> Self {
        let mut added = dice.some_of(LAYOUT_PARAMETERS);
        if dice.one_in(4) {
            added.push(dice.pick(&["omit-doctype=true", "canonical-form=true"]));
        }
        let mut case = Self::with_shared_parameters(dice);
        case.parameters.extend(added);
        case
    }

    fn with_validation_and_filter(dice: &mut Dice<'_>) -> Self {
        let name = dice.pick(&[ELEMENTS, &["k", "#text", "#comment", "element"]].concat());
        let action = dice.pick(&[None, Some(FilterAction::Reject), Some(FilterAction::Skip)]);
        let mut parameters = dice.some_of(&[CONTENT_PARAMETERS, LAYOUT_PARAMETERS].concat());
        parameters.push("validate=true");
        Self { filter: action.map(|action| (name, action)), ..Self::new(dice, parameters) }
    }

    /// Whether the Recommendations ask different things of `normalize_document` and a save.
    fn is_normalized_otherwise_than_saved(&self) -> bool {
        let has = |parameter| self.parameters.contains(&parameter);
        // Load and Save always writes a reference without children, and Core replaces it.
        let replaces_empty_entity = has("entities=false") && self.xml.contains("&nothing;");
        // A save declares the namespaces anew and validates that, while the tree goes without.
        let validates_other_declarations =
            has("namespace-declarations=false") && has("validate=true");
        replaces_empty_entity || validates_other_declarations
    }

    fn tree(&self) -> Document {
        let mut doc = parse(&self.xml);
        for edit in &self.edits {
            edit.apply(&mut doc).unwrap_or_else(|error| panic!("{error}: {self:#?}"));
        }
        doc
    }

    fn save(&self) -> Outcome<String> {
        match self.filter {
            Some((name, action)) => {
                save_filtered(&self.tree(), &self.parameters, answer_for(name, action))
            }
            None => save(&self.tree(), &self.parameters),
        }
    }
}

#[test]
fn a_serializer_filter_that_accepts_everything_changes_nothing() {
    check(Case::with_any_parameters, |case| {
        let filtered = save_filtered(&case.tree(), &case.parameters, accept_all);
        same(("with the filter", filtered), ("without", case.save()))
    });
}

#[test]
fn normalizing_and_then_a_plain_save_equals_a_save_with_those_parameters() {
    check(Case::with_shared_parameters, |case| {
        if case.is_normalized_otherwise_than_saved() {
            return Verdict::DoesNotApply;
        }
        let mut doc = case.tree();
        let normalized = normalize(&mut doc, &case.parameters).map(|()| save(&doc, &[]));
        match (normalized, case.save()) {
            // A tree may have several faults, and either way may meet another one first.
            (Err(_), Err(_)) => Verdict::DoesNotApply,
            // A save writes the declarations that it adds first, and a tree gets them last.
            (Ok(Ok(normalized)), Ok(saved))
                if nodes(&parse(&normalized)) == nodes(&parse(&saved)) =>
            {
                Verdict::Holds
            }
            (normalized, saved) => same(("normalized", normalized), ("saved", saved.map(Ok))),
        }
    });
}

#[test]
fn a_save_that_validates_loads_as_valid() {
    check(Case::with_validation_and_filter, |case| {
        let Ok(saved) = case.save() else { return Verdict::DoesNotApply };
        match parser(&["validate=true"]).parse(input(&saved)) {
            Ok(_) => Verdict::Holds,
            Err(error) => Verdict::Broken(format!("saved: {saved:?}\nload: {error}")),
        }
    });
}
