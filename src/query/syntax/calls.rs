//! Literals, variables, parentheses and calls (sections 3.1 and 3.2).

use std::borrow::Cow;

use super::parser::Parser;
use crate::error::PathError;
use crate::query::expression::{Expr, Function, Given, Kind, Start, Type, Uses};
use crate::query::numbers::string_to_number;

const MANY: usize = usize::MAX;

/// The name, the result, and the fewest and the most arguments of each core function.
const CORE: [(&str, Function, Type, usize, usize); 27] = [
    ("last", Function::Last, Type::Number, 0, 0),
    ("position", Function::Position, Type::Number, 0, 0),
    ("count", Function::Count, Type::Number, 1, 1),
    ("id", Function::Id, Type::Nodes, 1, 1),
    ("local-name", Function::LocalName, Type::String, 0, 1),
    ("namespace-uri", Function::NamespaceUri, Type::String, 0, 1),
    ("name", Function::Name, Type::String, 0, 1),
    ("string", Function::String, Type::String, 0, 1),
    ("concat", Function::Concat, Type::String, 2, MANY),
    ("starts-with", Function::StartsWith, Type::Boolean, 2, 2),
    ("contains", Function::Contains, Type::Boolean, 2, 2),
    ("substring-before", Function::SubstringBefore, Type::String, 2, 2),
    ("substring-after", Function::SubstringAfter, Type::String, 2, 2),
    ("substring", Function::Substring, Type::String, 2, 3),
    ("string-length", Function::StringLength, Type::Number, 0, 1),
    ("normalize-space", Function::NormalizeSpace, Type::String, 0, 1),
    ("translate", Function::Translate, Type::String, 3, 3),
    ("boolean", Function::Boolean, Type::Boolean, 1, 1),
    ("not", Function::Not, Type::Boolean, 1, 1),
    ("true", Function::True, Type::Boolean, 0, 0),
    ("false", Function::False, Type::Boolean, 0, 0),
    ("lang", Function::Lang, Type::Boolean, 1, 1),
    ("number", Function::Number, Type::Number, 0, 1),
    ("sum", Function::Sum, Type::Number, 1, 1),
    ("floor", Function::Floor, Type::Number, 1, 1),
    ("ceiling", Function::Ceiling, Type::Number, 1, 1),
    ("round", Function::Round, Type::Number, 1, 1),
];

impl<'a> Parser<'a> {
    /// `None` if a location path stands here.
    pub(super) fn primary(&mut self) -> Result<Option<Expr>, PathError> {
        let offset = self.position;
        if self.eat("(") {
            let inner = self.nested(Self::expression)?;
            return self.close(")").map(|()| Some(inner));
        }
        let Some(given) = self.given()? else { return self.call() };
        let (result, uses) = match given {
            Given::Nodes(_) => (Type::Nodes, Uses::OUTSIDE),
            Given::Boolean(_) => (Type::Boolean, Uses::empty()),
            Given::Number(_) => (Type::Number, Uses::empty()),
            Given::String(_) => (Type::String, Uses::empty()),
        };
        self.expr(Kind::Given(given), result, uses, offset).map(Some)
    }

    fn given(&mut self) -> Result<Option<Given>, PathError> {
        let rest = self.rest();
        if rest.starts_with('$') {
            return self.variable().map(Some);
        }
        let digits = |from: usize| rest[from..].bytes().take_while(u8::is_ascii_digit).count();
        let whole = digits(0);
        let len =
            if rest[whole..].starts_with('.') { whole + 1 + digits(whole + 1) } else { whole };
        if whole > 0 || len > ".".len() {
            self.eat(&rest[..len]);
            return Ok(Some(Given::Number(string_to_number(&rest[..len]))));
        }
        Ok(self.literal()?.map(|text| Given::String(text.into())))
    }

    fn variable(&mut self) -> Result<Given, PathError> {
        let offset = self.position;
        self.position += "$".len();
        let name =
            self.peek_qualified_name().ok_or_else(|| self.unexpected("the name of a variable"))?;
        self.eat(name);
        let key = self.key(name, offset)?;
        let value = self.bindings.and_then(|bindings| bindings.variables.get(&*key));
        let unbound = || self.error(offset, format!("the variable `${name}` has no value"));
        value.cloned().ok_or_else(unbound)
    }

    /// How `Bindings` spells a name.
    fn key(&self, name: &'a str, offset: usize) -> Result<Cow<'a, str>, PathError> {
        let Some((prefix, local)) = name.split_once(':') else { return Ok(name.into()) };
        Ok(format!("{{{}}}{local}", self.namespace(prefix, offset)?).into())
    }

    fn call(&mut self) -> Result<Option<Expr>, PathError> {
        let offset = self.position;
        let Some(name) = self.peek_qualified_name() else { return Ok(None) };
        let is_node_test = matches!(name, "node" | "text" | "comment" | "processing-instruction");
        if is_node_test || !(self.eat(name) && self.eat("(")) {
            self.position = offset;
            return Ok(None);
        }
        if let Some(&(_, function, result, fewest, most)) = CORE.iter().find(|it| it.0 == name) {
            let mut arguments = self.arguments(name, fewest, most, offset)?;
            let uses = self.complete(name, function, most, &mut arguments)?;
            return self.expr(Kind::Call(function, arguments), result, uses, offset).map(Some);
        }
        let key = self.key(name, offset)?;
        let function = self.bindings.and_then(|bindings| bindings.functions.get(&*key));
        let function = function.ok_or_else(|| self.error(offset, unknown_function(name)))?;
        let arguments = self.arguments(name, function.arity, function.arity, offset)?;
        // From a node, a function can go anywhere.
        let has_nodes = arguments.iter().any(|argument| argument.result == Type::Nodes);
        let uses = if has_nodes { Uses::OUTSIDE } else { Uses::empty() };
        self.expr(Kind::UserCall(function.clone(), arguments), function.result, uses, offset)
            .map(Some)
    }

    fn arguments(
        &mut self,
        name: &str,
        fewest: usize,
        most: usize,
        offset: usize,
    ) -> Result<Vec<Expr>, PathError> {
        let mut arguments = Vec::new();
        let mut has_more = !self.rest().starts_with(')');
        while has_more {
            arguments.push(self.nested(Self::expression)?);
            has_more = self.eat(",");
        }
        self.close(")")?;
        if (fewest..=most).contains(&arguments.len()) {
            return Ok(arguments);
        }
        let wanted = match (fewest, most) {
            (1, 1) => "1 argument".to_owned(),
            (_, MANY) => format!("at least {fewest} arguments"),
            _ if fewest == most => format!("{most} arguments"),
            _ => format!("{fewest} or {most} arguments"),
        };
        Err(self.error(offset, format!("`{name}()` takes {wanted}, not {}", arguments.len())))
    }

    /// Supplies the context node for an argument that is left out, and gives what the call uses.
    fn complete(
        &self,
        name: &str,
        function: Function,
        most: usize,
        arguments: &mut Vec<Expr>,
    ) -> Result<Uses, PathError> {
        use Function::{Count, LocalName, Name, NamespaceUri, Sum};
        if arguments.is_empty() && most == 1 {
            let context = Kind::Path(Start::Context, Vec::new());
            arguments.push(self.expr(context, Type::Nodes, Uses::NODE, self.position)?);
        }
        if matches!(function, Count | Sum | LocalName | Name | NamespaceUri) {
            self.require_nodes(&arguments[0], &format!("`{name}()`"))?;
        }
        Ok(match function {
            Function::Last => Uses::SIZE,
            Function::Position => Uses::POSITION,
            Function::Id => Uses::OUTSIDE,
            Function::Lang => Uses::NODE | Uses::OUTSIDE,
            _ => Uses::empty(),
        })
    }
}

fn unknown_function(name: &str) -> String {
    let advice = match name {
        "ends-with" => "write `substring(a, string-length(a) - string-length(b) + 1) = b`",
        "matches" => "try `contains()` or `starts-with()`",
        "lower-case" | "upper-case" | "replace" => "`translate()` replaces single characters",
        "exists" => "write `boolean()`",
        "empty" => "write `not()`",
        "avg" => "write `sum(a) div count(a)`",
        "max" => "write `a[not(. < ../a)]`",
        "min" => "write `a[not(. > ../a)]`",
        "if" => "write `a[condition] | b[not(condition)]`",
        "abs" | "tokenize" | "string-join" | "distinct-values" | "index-of" | "reverse"
        | "subsequence" | "compare" | "data" | "root" | "doc" | "base-uri" | "deep-equal"
        | "current-date" | "current-dateTime" | "normalize-unicode" => "there is none like it",
        "current" | "document" | "key" | "format-number" | "generate-id" => {
            return format!("`{name}()` belongs to XSLT, and this is XPath 1.0");
        }
        _ => {
            let known = CORE.map(|it| it.0).join(", ");
            return format!("there is no function `{name}()`; XPath 1.0 has {known}");
        }
    };
    format!("`{name}()` is XPath 2.0, and this is XPath 1.0; {advice}")
}
