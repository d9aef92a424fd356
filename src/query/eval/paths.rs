//! Node sets: paths, their predicates, and unions.

use super::evaluator::{Context, Evaluator, Value};
use super::place::{Place, put_in_order};
use crate::error::NodeId;
use crate::query::expression::{
    Axis, Comparison, Expr, Function, Given, Kind, Start, Step, Type, Uses,
};
use crate::query::value::PathNode;

/// The most steps that are followed depth first, which recurses on them.
const MAX_DIRECT_STEPS: usize = 4;

impl<'a, 'doc: 'a> Evaluator<'a, 'doc> {
    /// The nodes in document order.
    pub(super) fn nodes(&self, expr: &'a Expr, cx: Context) -> Vec<Place> {
        match &expr.kind {
            _ if expr.result != Type::Nodes => Vec::new(),
            Kind::Path(start, steps) => {
                let start = match start {
                    Start::Context => vec![cx.place],
                    Start::Root => vec![Place::ROOT],
                    Start::Filter(primary, predicates) => self.filtered(primary, predicates, cx),
                };
                steps.iter().fold(start, |from, step| self.take_step(step, from))
            }
            Kind::Union(members) => {
                let mut all = Vec::new();
                members.iter().for_each(|member| all.append(&mut self.nodes(member, cx)));
                put_in_order(&mut all);
                all
            }
            // `id()` is the only core function that gives nodes.
            Kind::Call(_, arguments) => self.elements_by_id(&arguments[0], cx),
            Kind::Given(Given::Nodes(ids)) => self.variable_nodes(ids, expr.offset),
            _ => match &*self.indirect(expr, cx) {
                Value::Nodes(summary) => summary.places.clone(),
                _ => Vec::new(),
            },
        }
    }

    fn filtered(&self, primary: &'a Expr, predicates: &'a [Expr], cx: Context) -> Vec<Place> {
        let mut places = self.nodes(primary, cx);
        self.apply(predicates, &mut places);
        places
    }

    fn variable_nodes(&self, ids: &[(NodeId, u32)], offset: usize) -> Vec<Place> {
        let find = |&(id, namespace): &(NodeId, u32)| {
            let node = PathNode { node: self.document.node(id).ok()?, namespace };
            let is_there = namespace == 0 || node.as_namespace().is_some();
            if is_there { Place::of(self.outline, node) } else { None }
        };
        let mut places: Vec<Place> = ids.iter().filter_map(find).collect();
        if places.len() < ids.len() {
            self.stray_variable.set(Some(offset));
        }
        put_in_order(&mut places);
        places
    }

    /// Whether `fits` says true for any of the nodes, which it is shown in no fixed order.
    pub(super) fn any_node(
        &self,
        expr: &'a Expr,
        cx: Context,
        fits: &mut dyn FnMut(Place) -> bool,
    ) -> bool {
        match &expr.kind {
            Kind::Path(Start::Context, steps) if is_direct(steps) => {
                self.follow(steps, cx.place, fits)
            }
            Kind::Path(Start::Root, steps) if is_direct(steps) => {
                self.follow(steps, Place::ROOT, fits)
            }
            Kind::Union(members) => members.iter().any(|member| self.any_node(member, cx, fits)),
            Kind::Constant(..) => match &*self.indirect(expr, cx) {
                Value::Nodes(summary) => summary.places.iter().copied().any(fits),
                _ => false,
            },
            _ => self.nodes(expr, cx).into_iter().any(fits),
        }
    }

    pub(super) fn first_node(&self, expr: &'a Expr, cx: Context) -> Option<Place> {
        let comes_in_order = match &expr.kind {
            Kind::Path(Start::Context, steps) if steps.is_empty() => return Some(cx.place),
            Kind::Path(Start::Context | Start::Root, steps) => steps.iter().all(is_near),
            Kind::Constant(..) => true,
            _ => false,
        };
        if !comes_in_order {
            return self.nodes(expr, cx).first().copied();
        }
        let mut first = None;
        self.any_node(expr, cx, &mut |place| {
            first = Some(place);
            true
        });
        first
    }

    /// Follows steps depth first, which builds no set and can stop early.
    fn follow(&self, steps: &'a [Step], from: Place, fits: &mut dyn FnMut(Place) -> bool) -> bool {
        let Some((step, rest)) = steps.split_first() else { return fits(from) };
        let stop = |place| {
            self.all_hold(&step.predicates, place)
                && if rest.is_empty() { fits(place) } else { self.follow(rest, place, fits) }
        };
        if step.is_deep { self.walk_deep(step, from, stop) } else { self.walk(step, from, stop) }
    }

    fn take_step(&self, step: &'a Step, mut from: Vec<Place>) -> Vec<Place> {
        let is_scan = is_scan(step);
        if step.is_deep && !is_scan {
            from = self.with_descendants(&from);
        }
        if !step.is_positional() {
            let mut found =
                if is_scan { self.gather_deep(step, &from) } else { self.gather(step, &from) };
            self.apply(&step.predicates, &mut found);
            return found;
        }
        if is_scan {
            // Positions count within a parent, and only the parents of candidates matter.
            from = self.gather_deep(step, &from);
            from.iter_mut().for_each(|place| *place = Place::at(self.parent(*place)));
            put_in_order(&mut from);
        }
        self.take_positional_step(step, &from)
    }

    fn take_positional_step(&self, step: &'a Step, from: &[Place]) -> Vec<Place> {
        let (plain, positional) = step.predicates.split_at(step.plain_count);
        let needed = highest_position(&positional[0]);
        let (mut found, mut candidates) = (Vec::new(), Vec::new());
        for &place in from {
            self.walk(step, place, |candidate| {
                if self.all_hold(plain, candidate) {
                    candidates.push(candidate);
                }
                candidates.len() >= needed
            });
            self.apply(positional, &mut candidates);
            found.append(&mut candidates);
            // The axes of many nodes may overlap, and their repeats must not pile up.
            if found.len() > 2 * self.outline.tags.len() && step.axis != Axis::Namespace {
                put_in_order(&mut found);
            }
        }
        put_in_order(&mut found);
        found
    }

    /// Whether a node passes predicates that are not positional.
    #[inline]
    pub(in crate::query) fn all_hold(&self, predicates: &'a [Expr], place: Place) -> bool {
        predicates.iter().all(|predicate| self.holds(predicate, place.into()))
    }

    /// Keeps the places that pass. They are in the order that positions count in.
    fn apply(&self, predicates: &'a [Expr], places: &mut Vec<Place>) {
        for predicate in predicates {
            let (mut position, size) = (0, places.len() as u32);
            if predicate.result == Type::Number
                && !predicate.uses.intersects(Uses::NODE | Uses::POSITION)
                && let Some(&place) = places.first()
            {
                let wanted = self.number(predicate, Context { place, position: 1, size });
                let is_position =
                    wanted.fract() == 0.0 && (1.0..=f64::from(size)).contains(&wanted);
                let chosen = is_position.then(|| places[wanted as usize - 1]);
                places.clear();
                places.extend(chosen);
                continue;
            }
            places.retain(|&place| {
                position += 1;
                self.holds(predicate, Context { place, position, size })
            });
        }
    }

    /// An unknown value in a predicate does not make the values of the chosen nodes unknown.
    #[inline]
    fn holds(&self, predicate: &'a Expr, cx: Context) -> bool {
        let verdict = || match predicate.result {
            Type::Number => self.number(predicate, cx) == f64::from(cx.position),
            _ => self.boolean(predicate, cx),
        };
        self.noting_unknown(verdict).0
    }
}

/// Whether it is `//a` or `//@a`, whose candidates one scan finds.
fn is_scan(step: &Step) -> bool {
    step.is_deep && matches!(step.axis, Axis::Child | Axis::Attribute)
}

/// Whether the step keeps nodes of one depth apart and in order.
#[inline]
fn is_near(step: &Step) -> bool {
    !step.is_deep && matches!(step.axis, Axis::Child | Axis::Attribute | Axis::Itself)
}

/// Whether following the steps depth first comes to no node twice, and needs no positions.
#[inline]
fn is_direct(steps: &[Step]) -> bool {
    // After `.` or `..` there is still only one node to start from.
    let mut is_single = true;
    steps.len() <= MAX_DIRECT_STEPS
        && steps.iter().all(|step| {
            let fits = is_near(step) || (is_single && (!step.is_deep || is_scan(step)));
            is_single &= !step.is_deep && matches!(step.axis, Axis::Itself | Axis::Parent);
            fits && !step.is_positional()
        })
}

/// A position beyond which the predicate is false, so that an axis need not be walked further.
fn highest_position(predicate: &Expr) -> usize {
    match &predicate.kind {
        Kind::Given(Given::Number(number)) => *number as usize,
        _ if predicate.uses.contains(Uses::SIZE) => usize::MAX,
        Kind::And(all) => {
            let conditions = all.iter().filter(|operand| operand.result == Type::Boolean);
            conditions.map(highest_position).min().unwrap_or(usize::MAX)
        }
        Kind::Compare(Comparison::Equal | Comparison::Less | Comparison::LessOrEqual, both) => {
            match (&both[0].kind, &both[1].kind) {
                (Kind::Call(Function::Position, _), Kind::Given(Given::Number(n))) => *n as usize,
                _ => usize::MAX,
            }
        }
        _ => usize::MAX,
    }
}
