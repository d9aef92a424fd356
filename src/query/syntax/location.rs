//! Location paths (section 2).

use super::parser::Parser;
use crate::dom::NodeType;
use crate::error::PathError;
use crate::query::expression::{Axis, Expr, Kind, Start, Step, Test, Type, Uses};

const AXES: [(&str, Axis); 13] = [
    ("ancestor", Axis::Ancestor),
    ("ancestor-or-self", Axis::AncestorOrSelf),
    ("attribute", Axis::Attribute),
    ("child", Axis::Child),
    ("descendant", Axis::Descendant),
    ("descendant-or-self", Axis::DescendantOrSelf),
    ("following", Axis::Following),
    ("following-sibling", Axis::FollowingSibling),
    ("namespace", Axis::Namespace),
    ("parent", Axis::Parent),
    ("preceding", Axis::Preceding),
    ("preceding-sibling", Axis::PrecedingSibling),
    ("self", Axis::Itself),
];

impl Parser<'_> {
    pub(super) fn path(&mut self) -> Result<Expr, PathError> {
        let offset = self.position;
        let (start, mut uses) = if self.rest().starts_with('/') {
            (Start::Root, Uses::OUTSIDE)
        } else if let Some(primary) = self.primary()? {
            if !self.rest().starts_with(['[', '/']) {
                return Ok(primary);
            }
            let user = if self.rest().starts_with('[') { "a predicate" } else { "`/`" };
            self.require_nodes(&primary, user)?;
            (Start::Filter(Box::new(primary), self.predicates()?), Uses::empty())
        } else {
            (Start::Context, Uses::NODE)
        };
        let steps = self.steps(&start)?;
        if !steps.iter().all(|step| step.axis.stays_inside()) {
            uses |= Uses::OUTSIDE;
        }
        self.expr(Kind::Path(start, steps), Type::Nodes, uses, offset)
    }

    fn steps(&mut self, start: &Start) -> Result<Vec<Step>, PathError> {
        let mut steps = Vec::new();
        if matches!(start, Start::Context) {
            steps.push(self.step(false)?);
        }
        loop {
            let is_deep = self.eat("//");
            if !is_deep && !self.eat("/") {
                return Ok(steps);
            }
            let may_end = !is_deep && steps.is_empty() && matches!(start, Start::Root);
            if may_end && self.peek_name().is_none() && !self.rest().starts_with(['*', '@', '.']) {
                return Ok(steps);
            }
            steps.push(self.step(is_deep)?);
        }
    }

    fn step(&mut self, is_deep: bool) -> Result<Step, PathError> {
        let offset = self.position;
        let (axis, test, predicates) = if self.eat("..") {
            (Axis::Parent, Test::default(), self.no_predicates("parent")?)
        } else if self.eat(".") {
            (Axis::Itself, Test::default(), self.no_predicates("self")?)
        } else {
            let axis = self.axis()?;
            (axis, self.node_test(axis)?, self.predicates()?)
        };
        self.tests.push(test);
        let plain_count = predicates.iter().take_while(|it| !it.is_positional()).count();
        Ok(Step { is_deep, axis, test: self.tests.len() - 1, predicates, plain_count, offset })
    }

    fn no_predicates(&self, axis: &str) -> Result<Vec<Expr>, PathError> {
        if !self.rest().starts_with('[') {
            return Ok(Vec::new());
        }
        let message = format!("`.` and `..` take no predicate; write `{axis}::node()[...]`");
        Err(self.error(self.position, message))
    }

    fn axis(&mut self) -> Result<Axis, PathError> {
        let start = self.position;
        let Some(name) = self.name_before("::") else {
            return Ok(if self.eat("@") { Axis::Attribute } else { Axis::Child });
        };
        let found = AXES.iter().find(|(known, _)| *known == name);
        found.map(|&(_, axis)| axis).ok_or_else(|| {
            let known = AXES.map(|(known, _)| known).join(", ");
            self.error(start, format!("there is no axis `{name}`; the axes are {known}"))
        })
    }

    fn node_test(&mut self, axis: Axis) -> Result<Test, PathError> {
        let start = self.position;
        let (node_type, target) = match self.name_before("(") {
            None => return self.name_test(axis),
            Some("text") => (Some(NodeType::Text), None),
            Some("comment") => (Some(NodeType::Comment), None),
            Some("node") => (None, None),
            Some("processing-instruction") => {
                (Some(NodeType::ProcessingInstruction), self.literal()?)
            }
            Some(function) => {
                let message = format!(
                    "a function as a step is XPath 2.0; put the path inside, as in `{function}(a/b)`"
                );
                return Err(self.error(start, message));
            }
        };
        self.expect(")")?;
        Ok(Test { node_type, namespace: None, local: target.map(Box::from) })
    }

    fn name_test(&mut self, axis: Axis) -> Result<Test, PathError> {
        let (node_type, unprefixed) = match axis {
            Axis::Attribute | Axis::Namespace => (NodeType::Attribute, ""),
            _ => (NodeType::Element, self.prefixes.default_namespace().unwrap_or_default()),
        };
        let start = self.position;
        let first = self.name_or_star("a name, `*`, `@` or `.`")?;
        let (namespace, local) = if self.rest().starts_with(':') {
            self.position += 1;
            let local = self.name_or_star("a local name or `*`")?;
            (first.map(|prefix| self.namespace(prefix, start)).transpose()?, local)
        } else {
            (first.map(|_| unprefixed), first)
        };
        self.skip_space();
        let (namespace, local) = (namespace.map(Box::from), local.map(Box::from));
        Ok(Test { node_type: Some(node_type), namespace, local })
    }

    fn predicates(&mut self) -> Result<Vec<Expr>, PathError> {
        let mut predicates = Vec::new();
        while self.eat("[") {
            self.open_predicates += 1;
            let mut predicate = self.nested(Self::expression)?;
            self.share_work(&mut predicate, true);
            self.open_predicates -= 1;
            self.close("]")?;
            predicates.push(predicate);
        }
        Ok(predicates)
    }
}
