//! Matches a path against nodes as they go by in document order.
//!
//! Each open element has the set of steps that its children and attributes are tried against. A
//! step is in a set once at most, so the state is bounded by the depth times the number of steps.

use std::sync::Arc;

use super::hint::namespace_advice;
use super::steps::{AttributeTest, NodeTest, NumberedName, Program, Step, UNMENTIONED};
use super::xml_path::XmlPath;
use crate::text::{Atom, NameId, NameTable, XML_NAMESPACE};

const REMEMBERED_NAMES: usize = 128;

/// The members of a union that take part in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origins {
    Absolute,
    Relative,
    Both,
}

/// Whether a node matches. Pieces of text that follow each other are one match in XPath.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Miss,
    Starts,
    Continues,
}

impl From<bool> for Verdict {
    #[inline]
    fn from(is_match: bool) -> Self {
        if is_match { Self::Starts } else { Self::Miss }
    }
}

#[derive(Clone, Copy, Debug)]
struct Active {
    step: u32,
    /// The siblings that have counted towards the step's position.
    counted: u64,
}

/// The steps of one open element.
#[derive(Clone, Copy, Debug, Default)]
struct Level {
    /// Where they start in `Matcher::active`.
    start: usize,
    tests_attributes: bool,
    tests_leaves: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Matcher {
    program: Arc<Program>,
    active: Vec<Active>,
    level: Level,
    outer_levels: Vec<Level>,
    /// Whether the text that went by last matched, if nothing else has gone by since.
    open_text: Option<bool>,
    numbering: Numbering,
    /// A predicate has compared an attribute whose value is unknown.
    pub(crate) has_met_unknown: bool,
}

impl Matcher {
    pub(crate) fn new(path: &XmlPath) -> Self {
        Self {
            program: Arc::clone(path.program()),
            active: Vec::new(),
            level: Level::default(),
            outer_levels: Vec::new(),
            open_text: None,
            has_met_unknown: false,
            numbering: Numbering {
                remembered: Box::new([Numbering::VACANT; REMEMBERED_NAMES]),
                near_miss: None,
            },
        }
    }

    /// Starts a run inside some node, and tells whether that node itself matches.
    pub(crate) fn begin(&mut self, origins: Origins) -> bool {
        self.active.clear();
        self.outer_levels.clear();
        self.level = Level::default();
        self.open_text = None;
        let (program, mut matches_itself) = (&*self.program, false);
        for branch in &program.branches {
            let origin = if branch.is_absolute { Origins::Absolute } else { Origins::Relative };
            match branch.first_step {
                _ if origins != Origins::Both && origins != origin => {}
                Some(step) => activate(program, step, &mut self.active, &mut self.level),
                None => matches_itself = true,
            }
        }
        matches_itself
    }

    /// To be called when name ids change their meaning.
    pub(crate) fn forget_names(&mut self) {
        self.numbering.remembered.fill(Numbering::VACANT);
    }

    /// Whether nothing inside the innermost open element can match.
    #[inline]
    pub(crate) fn is_idle(&self) -> bool {
        self.active.len() == self.level.start
    }

    /// Enters an element, and tells whether it matches. A value of `None` is unknown.
    #[inline(always)]
    pub(crate) fn start_element<'v, V: Into<Option<&'v str>>>(
        &mut self,
        names: &NameTable,
        name: NameId,
        attributes: impl Iterator<Item = (NameId, V)> + Clone,
    ) -> bool {
        let Self { program, active, level, numbering, has_met_unknown, .. } = self;
        let (program, parent_steps) = (&**program, level.start..active.len());
        self.outer_levels.push(*level);
        *level = Level { start: active.len(), ..Level::default() };
        self.open_text = None;
        if parent_steps.is_empty() {
            return false;
        }
        let (name, mut is_match) = (numbering.number(program, names, name), false);
        for index in parent_steps {
            let number = active[index].step;
            let step = &program.steps[number as usize];
            if step.is_deep {
                activate(program, number, active, level);
            }
            let is_named = match step.test {
                NodeTest::Element(test) => test.admits(name),
                ref other => other.admits_elements(),
            };
            let holds = |test: &AttributeTest| {
                attributes.clone().any(|(name, value)| {
                    test.name.admits(numbering.number(program, names, name))
                        && !names.record(name).is_declaration()
                        && test.value.as_deref().is_none_or(|wanted| {
                            let value = value.into();
                            *has_met_unknown |= value.is_none();
                            value == Some(wanted)
                        })
                })
            };
            if is_named && passes(step, &mut active[index].counted, holds) {
                match step.is_last {
                    true => is_match = true,
                    false => activate(program, number + 1, active, level),
                }
            }
        }
        is_match
    }

    /// Leaves an element. Once the node that the run began in is left, nothing matches.
    #[inline]
    pub(crate) fn end_element(&mut self) {
        self.active.truncate(self.level.start);
        self.level = self.outer_levels.pop().unwrap_or_default();
        self.open_text = None;
    }

    /// Whether an attribute of the element that was just entered might match.
    #[inline]
    pub(crate) fn tests_attributes(&self) -> bool {
        self.level.tests_attributes
    }

    /// Whether an attribute of the element that was just entered matches.
    #[inline]
    pub(crate) fn attribute(&mut self, names: &NameTable, name: NameId) -> bool {
        let program = &*self.program;
        let numbered = self.numbering.number(program, names, name);
        let admits = |active: &Active| match program.steps[active.step as usize].test {
            NodeTest::Attribute(test) => test.admits(numbered),
            _ => false,
        };
        self.active[self.level.start..].iter().any(admits) && !names.record(name).is_declaration()
    }

    /// A piece of text or a CDATA section that is not empty.
    #[inline]
    pub(crate) fn text(&mut self) -> Verdict {
        if !self.level.tests_leaves {
            return Verdict::Miss;
        }
        let (is_match, answer) = match self.open_text {
            Some(is_match) => (is_match, Verdict::Continues),
            None => (self.leaf(|test| matches!(test, NodeTest::Text)), Verdict::Starts),
        };
        self.open_text = Some(is_match);
        if is_match { answer } else { Verdict::Miss }
    }

    pub(crate) fn comment(&mut self) -> bool {
        self.leaf(|test| matches!(test, NodeTest::Comment))
    }

    pub(crate) fn processing_instruction(&mut self, target: &str) -> bool {
        self.leaf(|test| match test {
            NodeTest::ProcessingInstruction(wanted) => {
                wanted.as_deref().is_none_or(|wanted| wanted == target)
            }
            _ => false,
        })
    }

    fn leaf(&mut self, is_admitted_by: impl Fn(&NodeTest) -> bool) -> bool {
        self.open_text = None;
        let mut is_match = false;
        for active in &mut self.active[self.level.start..] {
            let step = &self.program.steps[active.step as usize];
            is_match |= (is_admitted_by(&step.test) || matches!(step.test, NodeTest::AnyChild))
                && passes(step, &mut active.counted, |_| false)
                && step.is_last;
        }
        is_match
    }

    /// Advice for a run without a match, if a default namespace kept an element from matching.
    pub(crate) fn hint(&self) -> Option<String> {
        let (local, namespace) = self.numbering.near_miss.as_ref()?;
        Some(namespace_advice(local, namespace))
    }
}

/// Adds a step to the innermost level. Steps arrive in order, so a repeat follows its twin.
#[inline(always)]
fn activate(program: &Program, step: u32, active: &mut Vec<Active>, level: &mut Level) {
    if active.len() > level.start && active.last().is_some_and(|last| last.step == step) {
        return;
    }
    active.push(Active { step, counted: 0 });
    match program.steps[step as usize].test {
        NodeTest::Element(_) => {}
        NodeTest::Attribute(_) => level.tests_attributes = true,
        _ => level.tests_leaves = true,
    }
}

#[inline(always)]
fn passes(step: &Step, counted: &mut u64, mut holds: impl FnMut(&AttributeTest) -> bool) -> bool {
    let Some(predicates) = &step.predicates else { return true };
    if !predicates.before.iter().all(&mut holds) {
        return false;
    }
    *counted += 1;
    predicates.position.is_none_or(|position| position == *counted)
        && predicates.after.iter().all(holds)
}

/// Gives a document's names the path's numbers, looking at the text of a name only once in a while.
#[derive(Clone, Debug)]
struct Numbering {
    remembered: Box<[(NameId, NumberedName); REMEMBERED_NAMES]>,
    /// The local name and the namespace of an element that the path names without a prefix.
    near_miss: Option<(String, String)>,
}

impl Numbering {
    const VACANT: (NameId, NumberedName) =
        (NameId::NONE, NumberedName { namespace: UNMENTIONED, local: UNMENTIONED });

    #[inline(always)]
    fn number(&mut self, program: &Program, names: &NameTable, name: NameId) -> NumberedName {
        match self.remembered[name.index() % REMEMBERED_NAMES] {
            (known, numbered) if known == name => numbered,
            _ => self.look_up(program, names, name),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, program: &Program, names: &NameTable, name: NameId) -> NumberedName {
        let record = names.record(name);
        let (namespace, local) = match record.prefix {
            Atom::XML => (XML_NAMESPACE, names.local(name)),
            _ if record.level_1 => ("", names.qualified(name)),
            _ => (names.namespace(name), names.local(name)),
        };
        let numbered = NumberedName {
            namespace: program.number_of(namespace),
            local: program.number_of(local),
        };
        self.remembered[name.index() % REMEMBERED_NAMES] = (name, numbered);
        let is_missed = |step: &Step| match step.test {
            NodeTest::Element(test) => {
                test.local == Some(numbered.local) && test.namespace == Some(program.number_of(""))
            }
            _ => false,
        };
        let has_default_namespace = record.prefix == Atom::EMPTY && !namespace.is_empty();
        if has_default_namespace && self.near_miss.is_none() && program.steps.iter().any(is_missed)
        {
            self.near_miss = Some((local.to_owned(), namespace.to_owned()));
        }
        numbered
    }
}
