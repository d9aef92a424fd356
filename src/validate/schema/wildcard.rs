//! Wildcards, and the algebra of their namespaces (section 3.10).

use super::names::{Symbol, Symbols, namespace_in_words};

/// From the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Processing {
    Skip,
    Lax,
    Strict,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Namespaces {
    Any,
    /// Every namespace but this one. A name in no namespace is left out as well.
    Not(Symbol),
    OneOf(Vec<Symbol>),
}

#[derive(Clone, Debug)]
pub(crate) struct Wildcard {
    pub(crate) namespaces: Namespaces,
    pub(crate) processing: Processing,
}

impl Wildcard {
    /// Whether it allows no more than `base`, and checks no less.
    pub(crate) fn restricts(&self, base: &Self) -> bool {
        self.namespaces.is_subset_of(&base.namespaces) && self.processing >= base.processing
    }
}

impl Namespaces {
    #[inline]
    pub(crate) fn allows(&self, namespace: Symbol) -> bool {
        match self {
            Self::Any => true,
            Self::Not(other) => namespace != *other && namespace != Symbol::NO_NAMESPACE,
            Self::OneOf(listed) => listed.contains(&namespace),
        }
    }

    pub(crate) fn is_subset_of(&self, wider: &Self) -> bool {
        match (self, wider) {
            (_, Self::Any) => true,
            (Self::OneOf(listed), _) => listed.iter().all(|&it| wider.allows(it)),
            (Self::Not(own), Self::Not(other)) => own == other || *other == Symbol::NO_NAMESPACE,
            _ => false,
        }
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::OneOf(listed), other) | (other, Self::OneOf(listed)) => {
                listed.iter().any(|&it| other.allows(it))
            }
            _ => true,
        }
    }

    /// `None` if XML Schema 1.0 cannot express it.
    pub(crate) fn union(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            _ if self.is_subset_of(other) => Some(other.clone()),
            _ if other.is_subset_of(self) => Some(self.clone()),
            (Self::OneOf(a), Self::OneOf(b)) => Some(Self::OneOf([&a[..], b].concat())),
            (Self::Not(left_out), Self::OneOf(listed))
            | (Self::OneOf(listed), Self::Not(left_out)) => {
                match (listed.contains(left_out), listed.contains(&Symbol::NO_NAMESPACE)) {
                    (true, true) => Some(Self::Any),
                    (true, false) => Some(Self::Not(Symbol::NO_NAMESPACE)),
                    (false, _) => None,
                }
            }
            _ => Some(Self::Not(Symbol::NO_NAMESPACE)),
        }
    }

    /// `None` if XML Schema 1.0 cannot express it.
    pub(crate) fn intersection(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            _ if self.is_subset_of(other) => Some(self.clone()),
            _ if other.is_subset_of(self) => Some(other.clone()),
            (Self::OneOf(listed), other) | (other, Self::OneOf(listed)) => {
                Some(Self::OneOf(listed.iter().copied().filter(|&it| other.allows(it)).collect()))
            }
            _ => None,
        }
    }

    /// The elements that it allows, in words.
    pub(crate) fn describe(&self, symbols: &Symbols) -> String {
        let words = |&namespace: &Symbol| namespace_in_words(symbols.text(namespace));
        match self {
            Self::Any => "any element".to_owned(),
            Self::Not(Symbol::NO_NAMESPACE) => "an element in any namespace".to_owned(),
            Self::Not(other) => {
                format!("an element in a namespace other than `{}`", symbols.text(*other))
            }
            Self::OneOf(listed) => format!(
                "an element in {}",
                listed.iter().map(words).collect::<Vec<_>>().join(" or ")
            ),
        }
    }
}
