//! Turns an expression into steps for the matcher, or finds the part that cannot stream.

use super::expression::{
    Axis, Comparison, Expr, Given, Kind, Parsed, Start, Step as PathStep, Test, Uses,
};
use super::steps::{AttributeTest, Branch, NameTest, NodeTest, Predicates, Program, Step};
use crate::dom::NodeType;
use crate::error::PathError;

pub(super) fn program_for(parsed: &Parsed) -> Program {
    let mut builder = Builder { parsed, program: Program::default() };
    match builder.add(&parsed.root) {
        Ok(()) => builder.program,
        Err(obstacle) => Program::refused(obstacle),
    }
}

struct Builder<'a> {
    parsed: &'a Parsed,
    program: Program,
}

impl Builder<'_> {
    fn add(&mut self, expr: &Expr) -> Result<(), PathError> {
        match &expr.kind {
            Kind::Union(members) => members.iter().try_for_each(|member| self.add(member)),
            Kind::Path(Start::Context, steps) => self.add_path(expr, steps, false),
            Kind::Path(Start::Root, steps) => self.add_path(expr, steps, true),
            _ => Err(self.obstacle(expr.offset, "it is not a plain path or a union of such")),
        }
    }

    fn add_path(
        &mut self,
        path: &Expr,
        all: &[PathStep],
        is_absolute: bool,
    ) -> Result<(), PathError> {
        let (mut steps, mut is_deep): (Vec<Step>, _) = (Vec::new(), false);
        for (index, step) in all.iter().enumerate() {
            let is_any_node =
                self.parsed.tests[step.test].node_type.is_none() && step.predicates.is_empty();
            is_deep |= step.is_deep;
            match step.axis {
                Axis::Itself if is_any_node => continue,
                Axis::DescendantOrSelf if is_any_node => {
                    is_deep = true;
                    continue;
                }
                Axis::Descendant if !step.is_positional() => is_deep = true,
                Axis::Child | Axis::Attribute => {}
                _ => {
                    return Err(
                        self.obstacle(step.offset, "a stream follows only `/`, `//` and `@`")
                    );
                }
            }
            if steps.last().is_some_and(|step| !step.test.admits_elements()) {
                return Err(
                    self.obstacle(step.offset, "only elements have children and attributes")
                );
            }
            let test = self.node_test(step)?;
            let is_end = index + 1 == all.len() && std::ptr::eq(path, &self.parsed.root);
            let predicates = self.predicates(step, &test, is_end)?;
            let is_deep = std::mem::take(&mut is_deep);
            steps.push(Step { test, is_deep, is_last: false, predicates, offset: step.offset });
        }
        // `a//.` is `a | a//node()`.
        if is_deep && steps.last().is_none_or(|step| step.test.admits_elements()) {
            let (test, offset) = (NodeTest::AnyChild, path.offset);
            let below = Step { test, is_deep, is_last: false, predicates: None, offset };
            self.add_branch([&steps[..], &[below]].concat(), is_absolute, offset);
        }
        self.add_branch(steps, is_absolute, path.offset);
        Ok(())
    }

    fn add_branch(&mut self, mut steps: Vec<Step>, is_absolute: bool, offset: usize) {
        let first_step = steps.last_mut().map(|last| {
            last.is_last = true;
            self.program.steps.len() as u32
        });
        self.program.branches.push(Branch { first_step, is_absolute, offset });
        self.program.steps.append(&mut steps);
    }

    fn node_test(&mut self, step: &PathStep) -> Result<NodeTest, PathError> {
        let test = &self.parsed.tests[step.test];
        Ok(match test.node_type {
            None | Some(NodeType::Attribute) if step.axis == Axis::Attribute => {
                NodeTest::Attribute(self.name_test(test))
            }
            _ if step.axis == Axis::Attribute => {
                return Err(self.obstacle(step.offset, "no attribute is of this type"));
            }
            None => NodeTest::AnyChild,
            Some(NodeType::Element) => NodeTest::Element(self.name_test(test)),
            Some(NodeType::Text) => NodeTest::Text,
            Some(NodeType::Comment) => NodeTest::Comment,
            Some(_) => NodeTest::ProcessingInstruction(test.local.clone()),
        })
    }

    fn name_test(&mut self, test: &Test) -> NameTest {
        NameTest {
            namespace: test.namespace.as_deref().map(|namespace| self.program.mention(namespace)),
            local: test.local.as_deref().map(|local| self.program.mention(local)),
        }
    }

    /// `is_end` says that the step is the last of a path that is no member of a union.
    fn predicates(
        &mut self,
        step: &PathStep,
        test: &NodeTest,
        is_end: bool,
    ) -> Result<Option<Box<Predicates>>, PathError> {
        let mut all = Predicates::default();
        for (index, predicate) in step.predicates.iter().enumerate() {
            if !matches!(test, NodeTest::Attribute(_)) && self.add_predicate(predicate, &mut all) {
                continue;
            }
            let rest = &step.predicates[index..];
            if let Some(late) = rest.iter().find(|it| it.is_positional()) {
                let why = "a position must be a number, with only tests of attributes before it";
                return Err(self.obstacle(late.offset, why));
            } else if let Some(far) = rest.iter().find(|it| it.uses.contains(Uses::OUTSIDE)) {
                return Err(self.obstacle(far.offset, "this predicate looks outside the match"));
            } else if !is_end || !matches!(test, NodeTest::Element(_)) {
                let why = "only the element at the end of a path without `|` can have a predicate \
                           other than `[@name]`, `[@name='value']` and `[n]`";
                return Err(self.obstacle(predicate.offset, why));
            }
            self.program.first_inner_predicate = Some(index);
            break;
        }
        Ok((!step.predicates.is_empty()).then(|| Box::new(all)))
    }

    /// Tells whether a start tag is enough to decide the predicate.
    fn add_predicate(&mut self, predicate: &Expr, all: &mut Predicates) -> bool {
        if let Kind::Given(Given::Number(number)) = predicate.kind {
            // No node has the position 0, and one position leaves only a first node.
            let position = if number.fract() == 0.0 { number as u64 } else { 0 };
            all.position = match all.position {
                None => Some(position),
                Some(earlier) => Some(if position == 1 { earlier } else { 0 }),
            };
            return true;
        }
        let conditions = match &predicate.kind {
            Kind::And(conditions) => conditions,
            _ => std::slice::from_ref(predicate),
        };
        let tests: Option<Vec<_>> = conditions.iter().map(|it| self.attribute_test(it)).collect();
        let list = if all.position.is_some() { &mut all.after } else { &mut all.before };
        tests.map(|tests| list.extend(tests)).is_some()
    }

    fn attribute_test(&mut self, condition: &Expr) -> Option<AttributeTest> {
        let (path, value) = match &condition.kind {
            Kind::Compare(Comparison::Equal, both) => match (&both[0].kind, &both[1].kind) {
                (path, Kind::Given(Given::String(value)))
                | (Kind::Given(Given::String(value)), path) => (path, Some(Box::from(&**value))),
                _ => return None,
            },
            path => (path, None),
        };
        let Kind::Path(Start::Context, steps) = path else { return None };
        match &steps[..] {
            [step] if step.predicates.is_empty() => match self.node_test(step).ok()? {
                NodeTest::Attribute(name) => Some(AttributeTest { name, value }),
                _ => None,
            },
            _ => None,
        }
    }

    fn obstacle(&self, offset: usize, why: &str) -> PathError {
        PathError::new(&self.parsed.text, offset, format!("this cannot stream: {why}"))
    }
}
