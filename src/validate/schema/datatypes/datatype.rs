//! A simple type with all the facets that apply to it, those of its bases included.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashSet;

use super::pattern::Pattern;
use super::primitive::{Atomic, Primitive};
use crate::text::chars;

#[derive(Clone, Debug)]
pub(crate) enum Variety {
    Atomic(Primitive),
    List(Arc<Datatype>),
    Union(Arc<[Arc<Datatype>]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}

impl WhiteSpace {
    #[inline]
    pub(crate) fn apply(self, text: &str) -> Cow<'_, str> {
        // Without an early exit the loop is vectorized.
        if self == Self::Preserve || !text.bytes().fold(false, |found, byte| found | (byte <= b' '))
        {
            return text.into();
        }
        let is_space = |c: char| matches!(c, ' ' | '\t' | '\n' | '\r');
        let text = if self == Self::Collapse { text.trim_matches(is_space) } else { text };
        let has_breaks = memchr::memchr3(b'\t', b'\n', b'\r', text.as_bytes()).is_some();
        match self {
            Self::Collapse if has_breaks || chars::has_spare_spaces(text) => text
                .split(is_space)
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join(" ")
                .into(),
            Self::Replace if has_breaks => text.replace(is_space, " ").into(),
            _ => text.into(),
        }
    }
}

/// What a value means for the rest of its document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Id,
    IdRef,
    Entity,
}

/// The facets whose value is a count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Length,
    MinLength,
    MaxLength,
    TotalDigits,
    FractionDigits,
}

/// The facets whose value is one of the type's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
}

#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub(crate) bound: Bound,
    pub(crate) value: Atomic<'static>,
    pub(crate) text: Box<str>,
}

impl Limit {
    pub(crate) fn new(bound: Bound, primitive: Primitive, text: &str) -> Option<Self> {
        let value = primitive.parse(text, &|_| None)?.into_ordered()?;
        Some(Self { bound, value, text: text.into() })
    }
}

impl Bound {
    pub(crate) fn is_lower(self) -> bool {
        matches!(self, Self::MinInclusive | Self::MinExclusive)
    }

    pub(crate) fn is_inclusive(self) -> bool {
        matches!(self, Self::MinInclusive | Self::MaxInclusive)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Enumeration {
    pub(crate) keys: HashSet<Box<str>>,
    /// The values as the schema spells them.
    pub(crate) texts: Vec<Box<str>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Datatype {
    /// Its index among the types of its schema.
    pub(crate) id: usize,
    /// The nearest built-in type that it derives from.
    pub(crate) builtin: &'static str,
    pub(crate) variety: Variety,
    pub(crate) white_space: WhiteSpace,
    /// What the pattern of a built-in type demands.
    pub(crate) spelling: Option<fn(&str) -> bool>,
    pub(crate) role: Option<Role>,
    pub(crate) counts: Vec<(Count, u64)>,
    pub(crate) limits: Vec<Limit>,
    /// One for each step of derivation that has any.
    pub(crate) patterns: Vec<Arc<Pattern>>,
    pub(crate) enumeration: Option<Arc<Enumeration>>,
    /// The names of the facets that a restriction may not change.
    pub(crate) fixed: Vec<&'static str>,
}

impl Datatype {
    pub(crate) fn new(id: usize, variety: Variety) -> Self {
        let white_space = match variety {
            Variety::Atomic(Primitive::Any | Primitive::String) | Variety::Union(_) => {
                WhiteSpace::Preserve
            }
            _ => WhiteSpace::Collapse,
        };
        Self {
            id,
            builtin: "anySimpleType",
            variety,
            white_space,
            spelling: None,
            role: None,
            counts: Vec::new(),
            limits: Vec::new(),
            patterns: Vec::new(),
            enumeration: None,
            fixed: Vec::new(),
        }
    }

    pub(crate) fn primitive(&self) -> Option<Primitive> {
        match self.variety {
            Variety::Atomic(primitive) => Some(primitive),
            _ => None,
        }
    }

    pub(crate) fn count(&self, wanted: Count) -> Option<u64> {
        self.counts.iter().find(|(count, _)| *count == wanted).map(|&(_, value)| value)
    }

    /// Whether every text is valid and means nothing to the rest of the document.
    #[inline(always)]
    pub(crate) fn accepts_all(&self) -> bool {
        matches!(self.variety, Variety::Atomic(Primitive::Any | Primitive::String))
            && self.spelling.is_none()
            && self.counts.is_empty()
            && self.patterns.is_empty()
            && self.enumeration.is_none()
    }

    /// How many types a value may have to be tried against.
    pub(crate) fn weight(&self) -> usize {
        match &self.variety {
            Variety::Atomic(_) => 1,
            Variety::List(item) => 1 + item.weight(),
            Variety::Union(members) => 1 + members.iter().map(|it| it.weight()).sum::<usize>(),
        }
    }

    pub(crate) fn union_depth(&self) -> usize {
        match &self.variety {
            Variety::Atomic(_) => 0,
            Variety::List(item) => item.union_depth(),
            Variety::Union(members) => {
                1 + members.iter().map(|it| it.union_depth()).max().unwrap_or(0)
            }
        }
    }

    /// Whether its values are qualified names.
    pub(crate) fn is_name(&self) -> bool {
        matches!(self.primitive(), Some(Primitive::QName | Primitive::Notation))
    }

    /// Whether a value, or each item of it, means something to the rest of its document.
    pub(crate) fn has_roles(&self) -> bool {
        self.role.is_some() || matches!(&self.variety, Variety::List(item) if item.role.is_some())
    }

    pub(crate) fn holds_list(&self) -> bool {
        match &self.variety {
            Variety::Atomic(_) => false,
            Variety::List(_) => true,
            Variety::Union(members) => members.iter().any(|member| member.holds_list()),
        }
    }
}
