//! Translates the regular expressions of Part 2, appendix F.

use regex_syntax::hir::{Class, ClassUnicode, Hir, Repetition};

use super::classes::{of_escape, of_property, of_ranges};

const MAX_NESTING: usize = 50;
/// The most characters and classes in a pattern, once its counts are multiplied out.
const MAX_ATOMS: u64 = 200_000;
/// The most ranges of characters in all of a pattern's classes.
const MAX_RANGES: usize = 500_000;

#[derive(Debug)]
pub(crate) enum PatternError {
    Syntax(&'static str),
    Limit(String),
}

type Parsed<T> = Result<T, PatternError>;

/// An expression, and its number of atoms.
type Measured = (Hir, u64);

enum Escape {
    Single(char),
    Class(ClassUnicode),
}

struct Translator<'t> {
    rest: &'t str,
    depth: usize,
    ranges: usize,
    rewrite: &'t mut dyn FnMut(ClassUnicode) -> ClassUnicode,
}

fn syntax<T>(message: &'static str) -> Parsed<T> {
    Err(PatternError::Syntax(message))
}

/// The expression, with what `rewrite` makes of each character and each class in their place.
pub(super) fn translate(
    text: &str,
    rewrite: &mut dyn FnMut(ClassUnicode) -> ClassUnicode,
) -> Parsed<Hir> {
    let mut translator = Translator { rest: text, depth: 0, ranges: 0, rewrite };
    let (hir, _) = translator.alternatives()?;
    if translator.rest.is_empty() { Ok(hir) } else { syntax("a `)` closes no group") }
}

impl Translator<'_> {
    fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn nested<T>(&mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(PatternError::Limit(format!("{MAX_NESTING} nested groups")));
        }
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn alternatives(&mut self) -> Parsed<Measured> {
        let mut branches = Vec::new();
        let mut atoms = 0_u64;
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let (piece, size) = self.piece()?;
                pieces.push(piece);
                atoms = atoms.saturating_add(size);
                if atoms > MAX_ATOMS {
                    return Err(PatternError::Limit(format!(
                        "{MAX_ATOMS} characters, with its counts multiplied out"
                    )));
                }
            }
            branches.push(Hir::concat(pieces));
            if !self.eat("|") {
                return Ok((Hir::alternation(branches), atoms.max(1)));
            }
        }
    }

    fn piece(&mut self) -> Parsed<Measured> {
        let (atom, size) = self.atom()?;
        let (min, max) = match () {
            () if self.eat("?") => (0, Some(1)),
            () if self.eat("*") => (0, None),
            () if self.eat("+") => (1, None),
            () if self.eat("{") => self.quantity()?,
            () => return Ok((atom, size)),
        };
        let size = size.saturating_mul(max.unwrap_or(min).max(1).into());
        Ok((Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(atom) }), size))
    }

    fn quantity(&mut self) -> Parsed<(u32, Option<u32>)> {
        let min = self.number();
        let max = if self.eat(",") { self.number() } else { min };
        match min {
            Some(min) if max.is_some_and(|max| max < min) => {
                syntax("a count ends before it starts")
            }
            Some(min) if self.eat("}") => Ok((min, max)),
            _ => syntax("a count reads `{n}`, `{n,}` or `{n,m}`"),
        }
    }

    fn number(&mut self) -> Option<u32> {
        let (digits, rest) =
            self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = rest;
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    fn atom(&mut self) -> Parsed<Measured> {
        let class = match self.next() {
            Some('(') => {
                let group = self.nested(Self::alternatives)?;
                return if self.eat(")") { Ok(group) } else { syntax("a `(` is not closed") };
            }
            Some('[') => self.nested(Self::class)?,
            Some('.') => negated(of_ranges([('\n', '\n'), ('\r', '\r')])),
            Some('\\') => match self.escape()? {
                Escape::Single(c) => of_ranges([(c, c)]),
                Escape::Class(class) => class,
            },
            Some('?' | '*' | '+' | '{') | None => {
                return syntax("a quantifier has nothing to repeat");
            }
            Some(']' | '}') => return syntax("a `]` or `}` needs a backslash before it"),
            Some(c) => of_ranges([(c, c)]),
        };
        let class = (self.rewrite)(class);
        self.ranges += class.ranges().len();
        within_limit(self.ranges)?;
        Ok((Hir::class(Class::Unicode(class)), 1))
    }

    fn escape(&mut self) -> Parsed<Escape> {
        let letter = self.next().unwrap_or_default();
        let class = match letter {
            'n' => return Ok(Escape::Single('\n')),
            'r' => return Ok(Escape::Single('\r')),
            't' => return Ok(Escape::Single('\t')),
            _ if r"\|.-^?*+{}()[]".contains(letter) => return Ok(Escape::Single(letter)),
            'p' | 'P' => {
                let Some((name, rest)) =
                    self.rest.strip_prefix('{').and_then(|it| it.split_once('}'))
                else {
                    return syntax("a property reads `\\p{name}`");
                };
                self.rest = rest;
                of_property(name)
                    .ok_or(PatternError::Syntax("it names an unknown category or block"))?
            }
            _ => of_escape(letter.to_ascii_lowercase())
                .ok_or(PatternError::Syntax("it has an escape that XML Schema lacks"))?,
        };
        Ok(Escape::Class(if letter.is_ascii_uppercase() { negated(class) } else { class }))
    }

    /// What follows a `[`, up to its `]`.
    fn class(&mut self) -> Parsed<ClassUnicode> {
        let is_negated = self.eat("^");
        let mut ranges = Vec::new();
        let mut is_first = true;
        while is_first || !(self.rest.starts_with(']') || self.rest.starts_with("-[")) {
            ranges.extend_from_slice(self.class_item(is_first)?.ranges());
            is_first = false;
            within_limit(ranges.len())?;
        }
        let mut class = ClassUnicode::new(ranges);
        if is_negated {
            class.negate();
        }
        if self.eat("-[") {
            class.difference(&self.nested(Self::class)?);
        }
        if self.eat("]") { Ok(class) } else { syntax("a subtraction must end its class") }
    }

    fn class_item(&mut self, is_first: bool) -> Parsed<ClassUnicode> {
        let ends_group = |rest: &str| rest.starts_with(']') || rest.starts_with("-[");
        if self.eat("-") {
            return match is_first || ends_group(self.rest) {
                true => Ok(of_ranges([('-', '-')])),
                false => syntax("a `-` in a class must be first, last or escaped"),
            };
        }
        let start = match self.class_character()? {
            Escape::Single(start) => start,
            Escape::Class(class) => return Ok(class),
        };
        if !self.rest.strip_prefix('-').is_some_and(|it| !ends_group(it) && !it.starts_with('[')) {
            return Ok(of_ranges([(start, start)]));
        }
        self.next();
        match self.class_character()? {
            Escape::Single(end) if start <= end => Ok(of_ranges([(start, end)])),
            _ => syntax("a range must run from one character up to another"),
        }
    }

    fn class_character(&mut self) -> Parsed<Escape> {
        match self.next() {
            None => syntax("a `[` is not closed"),
            Some('[' | ']' | '-') => {
                syntax("a `[`, `]` or `-` in a class needs a backslash before it")
            }
            Some('\\') => self.escape(),
            Some(c) => Ok(Escape::Single(c)),
        }
    }
}

fn within_limit(ranges: usize) -> Parsed<()> {
    if ranges > MAX_RANGES {
        return Err(PatternError::Limit(format!("{MAX_RANGES} ranges of characters")));
    }
    Ok(())
}

fn negated(mut class: ClassUnicode) -> ClassUnicode {
    class.negate();
    class
}
