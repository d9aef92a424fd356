//! The state of a parse, and its tokens.

use crate::error::PathError;
use crate::query::bindings::Bindings;
use crate::query::expression::{Expr, Kind, Start, Test, Type, Uses};
use crate::query::prefixes::Prefixes;
use crate::text::chars;

/// How deep parentheses, predicates and calls may nest. Parsing and evaluating recurse on that.
const MAX_NESTING: usize = 64;
/// Each level of nesting may hold operators of several precedences.
const MAX_HEIGHT: usize = 4 * MAX_NESTING;

/// It never rests on white space, which may stand between any two tokens.
pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    pub(super) position: usize,
    pub(super) prefixes: &'a Prefixes,
    pub(super) bindings: Option<&'a Bindings>,
    pub(super) tests: Vec<Test>,
    pub(super) kept_count: usize,
    pub(super) nesting: usize,
    pub(super) open_predicates: usize,
}

impl<'a> Parser<'a> {
    /// Parses one level deeper.
    pub(super) fn nested(
        &mut self,
        parse: fn(&mut Self) -> Result<Expr, PathError>,
    ) -> Result<Expr, PathError> {
        if self.nesting == MAX_NESTING {
            return Err(self.too_deep(self.position));
        }
        self.nesting += 1;
        let inner = parse(self);
        self.nesting -= 1;
        inner
    }

    /// Makes an expression, which uses `own` and whatever its parts use.
    pub(super) fn expr(
        &self,
        mut kind: Kind,
        result: Type,
        own: Uses,
        offset: usize,
    ) -> Result<Expr, PathError> {
        let (mut uses, mut height) = (own, 0);
        for operand in kind.operands_mut() {
            uses |= operand.uses;
            height = height.max(operand.height);
        }
        if let Kind::Path(start, steps) = &kind {
            let of_start =
                if let Start::Filter(_, predicates) = start { predicates } else { &[][..] };
            for predicate in of_start.iter().chain(steps.iter().flat_map(|step| &step.predicates)) {
                uses |= Uses::PREDICATES | (predicate.uses & Uses::OUTSIDE);
                height = height.max(predicate.height + 1);
            }
        }
        if height >= MAX_HEIGHT {
            return Err(self.too_deep(offset));
        }
        Ok(Expr { kind, result, uses, offset, height: height + 1 })
    }

    fn too_deep(&self, offset: usize) -> PathError {
        let message = format!(
            "this passes the limit of {MAX_NESTING} nested brackets or {MAX_HEIGHT} nested operations"
        );
        self.error(offset, message)
    }

    /// Nothing converts to a node set.
    pub(super) fn require_nodes(&self, expr: &Expr, user: &str) -> Result<(), PathError> {
        if expr.result == Type::Nodes {
            return Ok(());
        }
        Err(self.error(expr.offset, format!("{user} needs nodes, but this is {}", expr.result)))
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<(), PathError> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    /// Passes a name that is an operator, but not the start of a longer name.
    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.rest().starts_with(word) && self.peek_name() == Some(word) && self.eat(word)
    }

    /// The name that stands here, with its prefix if it has one.
    pub(super) fn peek_qualified_name(&self) -> Option<&'a str> {
        let (rest, first) = (self.rest(), self.peek_name()?);
        let local = rest[first.len()..].strip_prefix(':').and_then(leading_name);
        Some(local.map_or(first, |local| &rest[..first.len() + ":".len() + local.len()]))
    }

    pub(super) fn namespace(&self, prefix: &str, offset: usize) -> Result<&'a str, PathError> {
        self.prefixes.get(prefix).ok_or_else(|| {
            let message = format!(
                "the prefix `{prefix}` is not bound; bind it to a namespace, or write `*:` for any"
            );
            self.error(offset, message)
        })
    }

    pub(super) fn literal(&mut self) -> Result<Option<&'a str>, PathError> {
        let rest = self.rest();
        let Some(quote) = rest.chars().next().filter(|&c| c == '"' || c == '\'') else {
            return Ok(None);
        };
        let unclosed = || self.error(self.position, "this quote is not closed");
        let len = rest[1..].find(quote).ok_or_else(unclosed)?;
        self.eat(&rest[..len + 2]);
        Ok(Some(&rest[1..=len]))
    }

    /// Passes a name and `token`, if both stand here.
    pub(super) fn name_before(&mut self, token: &str) -> Option<&'a str> {
        let (start, name) = (self.position, self.peek_name()?);
        if self.eat(name) && self.eat(token) {
            return Some(name);
        }
        self.position = start;
        None
    }

    /// `None` for `*`. No space may stand around the colon of a name, so none is skipped.
    pub(super) fn name_or_star(&mut self, expected: &str) -> Result<Option<&'a str>, PathError> {
        let name = self.peek_name();
        if name.is_none() && !self.rest().starts_with('*') {
            return Err(self.unexpected(expected));
        }
        self.position += name.map_or("*".len(), str::len);
        Ok(name)
    }

    pub(super) fn peek_name(&self) -> Option<&'a str> {
        leading_name(self.rest())
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_here = self.rest().starts_with(token);
        if is_here {
            self.position += token.len();
            self.skip_space();
        }
        is_here
    }

    pub(super) fn skip_space(&mut self) {
        self.position += self.rest().bytes().take_while(|&byte| chars::is_space(byte)).count();
    }

    pub(super) fn unexpected(&self, expected: &str) -> PathError {
        let found = match (self.peek_name(), self.rest().chars().next()) {
            (Some(name), _) => format!("`{name}`"),
            (None, Some(character)) => format!("`{character}`"),
            (None, None) => "the end of the path".to_owned(),
        };
        self.error(self.position, format!("expected {expected}, found {found}"))
    }

    pub(super) fn error(&self, offset: usize, message: impl Into<String>) -> PathError {
        PathError::new(self.text, offset, message)
    }
}

fn leading_name(text: &str) -> Option<&str> {
    let len = text.find(|c| c == ':' || !chars::is_name_char(c)).unwrap_or(text.len());
    Some(&text[..len]).filter(|name| name.starts_with(chars::is_name_start))
}
