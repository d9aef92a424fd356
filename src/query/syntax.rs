//! From the text of a path to its steps.

use super::prefixes::Prefixes;
use super::steps::{AttributeTest, Branch, NameTest, NodeTest, Predicates, Program, Step};
use crate::error::PathError;
use crate::text::chars;

const PREDICATES: &str = "the predicates are `[@name]`, `[@name='value']` and `[n]`";

pub(super) fn compile_path(text: &str, prefixes: &Prefixes) -> Result<Program, PathError> {
    let mut compiler = Compiler { text, position: 0, prefixes, program: Program::default() };
    compiler.skip_space();
    compiler.branch()?;
    while compiler.eat("|") {
        compiler.branch()?;
    }
    if !compiler.rest().is_empty() {
        return Err(compiler.unexpected("`/`, `|` or the end of the path"));
    }
    compiler.program.text = text.to_owned();
    Ok(compiler.program)
}

/// It never rests on white space, which may stand between any two tokens.
struct Compiler<'a> {
    text: &'a str,
    position: usize,
    prefixes: &'a Prefixes,
    program: Program,
}

impl<'a> Compiler<'a> {
    fn branch(&mut self) -> Result<(), PathError> {
        let offset = self.position;
        let mut is_deep = self.eat("//");
        let is_absolute = is_deep || self.eat("/");
        let is_bare_slash =
            is_absolute && !is_deep && self.rest().chars().next().is_none_or(|next| next == '|');
        let mut steps: Vec<Step> = Vec::new();
        let mut has_step = !is_bare_slash;
        while has_step {
            if self.rest().starts_with("..") {
                return Err(
                    self.error(self.position, "`..` is not supported: a path only descends")
                );
            } else if !self.eat(".") {
                if steps.last().is_some_and(|step| !step.test.admits_elements()) {
                    let message = "only elements have children and attributes, so this step \
                                   could match nothing";
                    return Err(self.error(self.position, message));
                }
                steps.push(self.step(std::mem::take(&mut is_deep))?);
            }
            let descends = self.eat("//");
            is_deep |= descends;
            has_step = descends || self.eat("/");
        }
        // `a//.` is `a | a//node()`.
        if is_deep && steps.last().is_none_or(|step| step.test.admits_elements()) {
            let test = NodeTest::AnyChild;
            let below = Step { test, is_deep, is_last: false, predicates: None, offset };
            self.add_branch([&steps[..], &[below]].concat(), is_absolute, offset);
        }
        self.add_branch(steps, is_absolute, offset);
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

    fn step(&mut self, is_deep: bool) -> Result<Step, PathError> {
        let offset = self.position;
        let test = match self.attribute_axis()? {
            true => NodeTest::Attribute(self.name_test("the name of an attribute")?),
            false => self.child_test()?,
        };
        let predicates = self.predicates(&test)?;
        Ok(Step { test, is_deep, is_last: false, predicates, offset })
    }

    /// Passes an axis, and tells whether it is that of attributes.
    fn attribute_axis(&mut self) -> Result<bool, PathError> {
        let start = self.position;
        let advice = match self.name_before("::") {
            None => return Ok(self.eat("@")),
            Some("child") => return Ok(false),
            Some("attribute") => return Ok(true),
            Some("descendant" | "descendant-or-self") => "write `//` for any depth",
            Some("self") => "write `.` for the node itself",
            Some(_) => "the axes are `child::` and `attribute::`",
        };
        let axis = self.text[start..self.position].trim_end();
        Err(self.error(start, format!("`{axis}` is not supported; {advice}")))
    }

    fn child_test(&mut self) -> Result<NodeTest, PathError> {
        let start = self.position;
        let test = match self.name_before("(") {
            None => return self.name_test("a name, `*`, `@` or `.`").map(NodeTest::Element),
            Some("text") => NodeTest::Text,
            Some("comment") => NodeTest::Comment,
            Some("node") => NodeTest::AnyChild,
            Some("processing-instruction") => NodeTest::ProcessingInstruction(self.literal()?),
            Some(function) => {
                let message = format!(
                    "`{function}()` is not supported; the node tests are `text()`, `comment()`, \
                     `processing-instruction()` and `node()`"
                );
                return Err(self.error(start, message));
            }
        };
        if self.eat(")") { Ok(test) } else { Err(self.unexpected("`)`")) }
    }

    fn name_test(&mut self, expected: &str) -> Result<NameTest, PathError> {
        let start = self.position;
        let first = self.name_or_star(expected)?;
        let (namespace, local) = if self.rest().starts_with(':') {
            self.position += 1;
            let local = self.name_or_star("a local name or `*`")?;
            (first.map(|prefix| self.namespace(prefix, start)).transpose()?, local)
        } else {
            (first.map(|_| ""), first)
        };
        self.skip_space();
        Ok(NameTest {
            namespace: namespace.map(|namespace| self.program.mention(namespace)),
            local: local.map(|local| self.program.mention(local)),
        })
    }

    fn namespace(&self, prefix: &str, offset: usize) -> Result<&'a str, PathError> {
        self.prefixes.get(prefix).ok_or_else(|| {
            let message = format!(
                "the prefix `{prefix}` is not bound; bind it to a namespace, or write `*:` for any"
            );
            self.error(offset, message)
        })
    }

    fn predicates(&mut self, test: &NodeTest) -> Result<Option<Box<Predicates>>, PathError> {
        let mut all: Option<Box<Predicates>> = None;
        while self.rest().starts_with('[') {
            if matches!(test, NodeTest::Attribute(_)) {
                let message = "an attribute takes no predicate; put it on the element, \
                               as in `item[@id='1']/@id`";
                return Err(self.error(self.position, message));
            }
            self.eat("[");
            let (start, all) = (self.position, all.get_or_insert_default());
            if let Some(position) = self.position_number()? {
                if all.position.is_some() && position > 1 {
                    return Err(self.error(start, "the position before this leaves only one node"));
                }
                all.position.get_or_insert(position);
            } else if !self.attribute_axis()? {
                return Err(self.error(start, format!("this is not supported; {PREDICATES}")));
            } else if !test.admits_elements() {
                return Err(self.error(start, "only elements have attributes"));
            } else {
                let tests = if all.position.is_some() { &mut all.after } else { &mut all.before };
                tests.push(self.attribute_test()?);
            }
            if !self.eat("]") {
                let message = format!("{}; {PREDICATES}", self.unexpected("`]`").message());
                return Err(self.error(self.position, message));
            }
        }
        Ok(all)
    }

    fn attribute_test(&mut self) -> Result<AttributeTest, PathError> {
        let name = self.name_test("the name of an attribute")?;
        if !self.eat("=") {
            return Ok(AttributeTest { name, value: None });
        }
        let value = self.literal()?.ok_or_else(|| self.unexpected("a value in quotes"))?;
        Ok(AttributeTest { name, value: Some(value) })
    }

    fn position_number(&mut self) -> Result<Option<u64>, PathError> {
        let (start, rest) = (self.position, self.rest());
        let digits = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
        self.eat(digits);
        match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(0) => Err(self.error(start, "positions count from 1")),
            Ok(position) => Ok(Some(position)),
            Err(_) => Err(self.error(start, "this position is too large")),
        }
    }

    fn literal(&mut self) -> Result<Option<Box<str>>, PathError> {
        let rest = self.rest();
        let Some(quote) = rest.chars().next().filter(|&c| c == '"' || c == '\'') else {
            return Ok(None);
        };
        let unclosed = || self.error(self.position, "this quote is not closed");
        let len = rest[1..].find(quote).ok_or_else(unclosed)?;
        self.eat(&rest[..len + 2]);
        Ok(Some(rest[1..=len].into()))
    }

    /// Passes a name and `token`, if both stand here.
    fn name_before(&mut self, token: &str) -> Option<&'a str> {
        let (start, name) = (self.position, self.peek_name()?);
        if self.eat(name) && self.eat(token) {
            return Some(name);
        }
        self.position = start;
        None
    }

    /// `None` for `*`. No space may stand around the colon of a name, so none is skipped.
    fn name_or_star(&mut self, expected: &str) -> Result<Option<&'a str>, PathError> {
        let name = self.peek_name();
        if name.is_none() && !self.rest().starts_with('*') {
            return Err(self.unexpected(expected));
        }
        self.position += name.map_or("*".len(), str::len);
        Ok(name)
    }

    fn peek_name(&self) -> Option<&'a str> {
        let rest = self.rest();
        let len = rest.find(|c| c == ':' || !chars::is_name_char(c)).unwrap_or(rest.len());
        Some(&rest[..len]).filter(|name| name.starts_with(chars::is_name_start))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_here = self.rest().starts_with(token);
        if is_here {
            self.position += token.len();
            self.skip_space();
        }
        is_here
    }

    fn skip_space(&mut self) {
        self.position += self.rest().bytes().take_while(|&byte| chars::is_space(byte)).count();
    }

    fn unexpected(&self, expected: &str) -> PathError {
        let found = match (self.peek_name(), self.rest().chars().next()) {
            (Some(name), _) => format!("`{name}`"),
            (None, Some(character)) => format!("`{character}`"),
            (None, None) => "the end of the path".to_owned(),
        };
        self.error(self.position, format!("expected {expected}, found {found}"))
    }

    fn error(&self, offset: usize, message: impl Into<String>) -> PathError {
        PathError::new(self.text, offset, message)
    }
}
