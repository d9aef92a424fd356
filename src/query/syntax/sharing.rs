//! Marks the parts of a predicate that would otherwise be evaluated again and again.

use super::parser::Parser;
use crate::query::expression::{Expr, Function, Given, Kind, Type, Uses};

impl Parser<'_> {
    /// `is_condition` says that nodes matter only in whether there are any.
    pub(super) fn share_work(&mut self, expr: &mut Expr, is_condition: bool) {
        let is_literal = matches!(&expr.kind, Kind::Given(it) if !matches!(it, Given::Nodes(_)));
        let is_constant = !expr.uses.intersects(Uses::CONTEXT);
        // Each level of predicates would multiply the visits to a node.
        let is_repeated = self.open_predicates > 1
            && expr.uses.contains(Uses::PREDICATES)
            && !expr.uses.intersects(Uses::RANK);
        if is_literal {
            return;
        } else if !is_constant && !is_repeated {
            let takes_conditions =
                matches!(expr.kind, Kind::Or(_) | Kind::And(_) | Kind::Call(Function::Not, _));
            let operands = expr.kind.operands_mut().iter_mut();
            return operands.for_each(|operand| self.share_work(operand, takes_conditions));
        }
        if is_condition && expr.result == Type::Nodes {
            wrap(expr, |inner| Kind::Call(Function::Boolean, vec![inner]));
            expr.result = Type::Boolean;
        }
        let keep = if is_constant { Kind::Constant } else { Kind::Remembered };
        wrap(expr, |inner| keep(self.kept_count, Box::new(inner)));
        self.kept_count += 1;
    }
}

fn wrap(expr: &mut Expr, around: impl FnOnce(Expr) -> Kind) {
    let kind = std::mem::replace(&mut expr.kind, Kind::Given(Given::Boolean(false)));
    expr.kind = around(Expr { kind, ..*expr });
}
