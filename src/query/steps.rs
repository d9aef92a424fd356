//! The steps that a matcher follows.

use foldhash::HashMap;

use crate::error::PathError;

/// The number of a string that the path does not mention.
pub(super) const UNMENTIONED: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Program {
    pub(super) branches: Vec<Branch>,
    /// The steps of all branches, each followed by the next of its branch.
    pub(super) steps: Vec<Step>,
    /// The last step's predicates from this one on need the whole element, and are left out.
    pub(super) first_inner_predicate: Option<usize>,
    /// The part that cannot stream. With one, there are no steps.
    pub(super) obstacle: Option<PathError>,
    /// Numbers the namespaces and the local names, so that tests compare integers.
    mentioned: HashMap<String, u32>,
}

impl Program {
    pub(super) fn refused(obstacle: PathError) -> Self {
        Self { obstacle: Some(obstacle), ..Self::default() }
    }

    /// Whether the steps say all that the path does.
    pub(super) fn is_complete(&self) -> bool {
        self.obstacle.is_none() && self.first_inner_predicate.is_none()
    }

    pub(super) fn mention(&mut self, text: &str) -> u32 {
        let next = self.mentioned.len() as u32;
        *self.mentioned.entry(text.to_owned()).or_insert(next)
    }

    pub(super) fn number_of(&self, text: &str) -> u32 {
        self.mentioned.get(text).copied().unwrap_or(UNMENTIONED)
    }
}

/// One member of a union.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    /// `None` for `.` and `/`, which select where they start.
    pub(super) first_step: Option<u32>,
    pub(super) is_absolute: bool,
    /// Where it starts in the path's text.
    pub(super) offset: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) test: NodeTest,
    /// It follows `//`, and so applies at every depth.
    pub(super) is_deep: bool,
    pub(super) is_last: bool,
    pub(super) predicates: Option<Box<Predicates>>,
    pub(super) offset: usize,
}

#[derive(Clone, Debug)]
pub(super) enum NodeTest {
    Element(NameTest),
    Attribute(NameTest),
    Text,
    Comment,
    ProcessingInstruction(Option<Box<str>>),
    AnyChild,
}

impl NodeTest {
    pub(super) fn admits_elements(&self) -> bool {
        matches!(self, Self::Element(_) | Self::AnyChild)
    }
}

/// A namespace and a local name, by the path's numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct NumberedName {
    pub(super) namespace: u32,
    pub(super) local: u32,
}

/// `None` stands for `*`.
#[derive(Clone, Copy, Debug)]
pub(super) struct NameTest {
    pub(super) namespace: Option<u32>,
    pub(super) local: Option<u32>,
}

impl NameTest {
    #[inline]
    pub(super) fn admits(self, name: NumberedName) -> bool {
        self.local.is_none_or(|local| local == name.local)
            && self.namespace.is_none_or(|namespace| namespace == name.namespace)
    }
}

/// A position leaves at most one node, so one counter serves any row of predicates.
#[derive(Clone, Debug, Default)]
pub(super) struct Predicates {
    /// What a node needs in order to be counted.
    pub(super) before: Vec<AttributeTest>,
    pub(super) position: Option<u64>,
    pub(super) after: Vec<AttributeTest>,
}

#[derive(Clone, Debug)]
pub(super) struct AttributeTest {
    pub(super) name: NameTest,
    pub(super) value: Option<Box<str>>,
}
