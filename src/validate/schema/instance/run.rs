//! The state of one validation, and what every event needs.

use super::ancestry::{Ancestry, SharedPaths, Spot};
use super::ids::Ids;
use super::keys::Keys;
use super::translation::Translation;
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Context, Source};
use crate::text::{AttributeRecord, NameId};
use crate::validate::schema::components::{Components, TypeId};
use crate::validate::schema::content::{ElementId, Progress, Runs};
use crate::validate::schema::datatypes::ValueCheck;
use crate::validate::schema::names::Name;
use crate::validate::words::Clipped;

/// What validation adds to the present element. Attributes are counted within their tag.
#[derive(Debug)]
pub(crate) enum Finding {
    Default {
        name: Name,
        value: String,
    },
    /// The length of the default that an empty element has taken.
    DefaultText(usize),
    Id(usize),
    AttributeValue(usize, String),
    AttributeType(usize, TypeId),
    /// The normalized or the default value of an element that ends.
    Text(String),
    /// The type of an element that ends.
    Type(TypeId),
}

/// Which findings are of use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wanted {
    pub(crate) defaults_and_ids: bool,
    pub(crate) values: bool,
    pub(crate) types: bool,
}

impl Wanted {
    pub(crate) fn changes_tree(self) -> bool {
        self.defaults_and_ids || self.values
    }
}

/// What is done with the text of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TextRule {
    Ignore,
    Collect,
    OnlySpace,
    Refuse,
}

/// An open element.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) type_id: TypeId,
    pub(super) element: Option<ElementId>,
    pub(super) progress: Progress,
    pub(super) text: TextRule,
    pub(super) is_nil: bool,
    pub(super) has_children: bool,
    /// Its content has had an error since the last child that fitted, so more would be an echo.
    pub(super) is_astray: bool,
    /// A child that its model has came out of order, so it would be missed again at the end.
    pub(super) has_misplaced_child: bool,
}

#[derive(Debug)]
pub(super) struct Run<M> {
    pub(super) open: Vec<Frame>,
    pub(super) ancestry: Ancestry,
    pub(super) paths: SharedPaths,
    /// How many elements are open that a wildcard says to skip.
    pub(super) skipped: usize,
    pub(super) models: Runs,
    /// The text of the innermost element, if it is collected.
    pub(super) text: String,
    pub(super) value: ValueCheck,
    pub(super) keys: Keys<Spot<M>>,
    pub(super) ids: Ids<M>,
    pub(super) translation: Translation,
    pub(super) wanted: Wanted,
    pub(super) findings: Vec<Finding>,
    /// The declaration of a subtree's root, which its ancestors have decided.
    pub(super) root: Option<ElementId>,
}

/// One event with all that is needed to judge it.
pub(super) struct Step<'a, S: Source> {
    pub(super) schema: &'a Components,
    pub(super) run: &'a mut Run<S::Mark>,
    pub(super) cx: &'a Context<S>,
    pub(super) place: S::Place,
}

impl<S: Source> Step<'_, S> {
    #[inline(always)]
    pub(super) fn name(&mut self, id: NameId, is_element: bool) -> Name {
        self.run.translation.name(&self.schema.symbols, self.cx, id, is_element)
    }

    /// Reports that the present event, or one attribute of it, is invalid.
    #[cold]
    pub(super) fn fault(
        &self,
        attribute: Option<&AttributeRecord>,
        code: &'static str,
        message: String,
    ) -> Outcome {
        self.report(DOMError::error(ErrorKind::Invalid, code, message), attribute)
    }

    #[cold]
    pub(super) fn limit(&self, message: String) -> Outcome {
        self.report(DOMError::limit(message), None)
    }

    /// Gives an error its place and its path, and reports it.
    #[cold]
    pub(super) fn report(
        &self,
        mut error: DOMError,
        attribute: Option<&AttributeRecord>,
    ) -> Outcome {
        let mut path = self.run.ancestry.path(&self.schema.symbols);
        if let Some(attribute) = attribute {
            path += &format!("/@{}", Clipped(self.cx.names().qualified(attribute.name)));
        }
        if !path.is_empty() {
            error = error.noting(format_args!(" (at {path})"));
        }
        let at = self.cx.source.locate(&S::mark(self.cx, self.place, attribute));
        self.cx.source.reporter().report(error.at(at))
    }
}
