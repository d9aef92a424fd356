//! The names of the open elements, and the path that errors show.

use std::fmt::Write;
use std::rc::Rc;

use foldhash::HashMap;

use crate::validate::schema::names::{Name, Symbol, Symbols};
use crate::validate::words::Clipped;

/// The most elements that a path shows.
const SHOWN: usize = 12;
const MOST_REMEMBERED: usize = 10_000;

/// An element that an error may be found in after it has ended.
#[derive(Clone, Debug)]
pub(super) struct Spot<M> {
    pub(super) mark: M,
    pub(super) path: Rc<str>,
}

#[derive(Debug, Default)]
pub(super) struct Ancestry {
    pub(super) names: Vec<Name>,
    /// The local names that the schema does not know, each after a slash.
    strangers: String,
}

impl Ancestry {
    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.names.len()
    }

    #[inline(always)]
    pub(super) fn enter<'t>(&mut self, name: Name, local: impl FnOnce() -> &'t str) {
        if name.local == Symbol::UNKNOWN {
            self.add_stranger(local());
        }
        self.names.push(name);
    }

    #[inline(never)]
    fn add_stranger(&mut self, local: &str) {
        self.strangers.push('/');
        _ = write!(self.strangers, "{}", Clipped(local));
    }

    #[inline(always)]
    pub(super) fn leave(&mut self) {
        if self.names.pop().is_some_and(|name| name.local == Symbol::UNKNOWN) {
            self.strangers.truncate(self.strangers.rfind('/').unwrap_or(0));
        }
    }

    /// The local names, from the innermost.
    pub(super) fn outwards<'a>(&'a self, symbols: &'a Symbols) -> impl Iterator<Item = &'a str> {
        let mut strangers = self.strangers.rsplit('/');
        self.names.iter().rev().map(move |name| match name.local {
            Symbol::UNKNOWN => strangers.next().unwrap_or_default(),
            known => symbols.text(known),
        })
    }

    pub(super) fn path(&self, symbols: &Symbols) -> String {
        let mut steps: Vec<_> = self.outwards(symbols).take(SHOWN).collect();
        if self.depth() > SHOWN {
            steps.push("...");
        }
        steps.into_iter().rev().map(|step| format!("/{}", Clipped(step))).collect()
    }
}

/// Gives elements with the same path the same text of it, since every key keeps one.
#[derive(Debug, Default)]
pub(super) struct SharedPaths(HashMap<Box<[Name]>, Rc<str>>);

impl SharedPaths {
    pub(super) fn of(&mut self, ancestry: &Ancestry, symbols: &Symbols) -> Rc<str> {
        // One name more tells a path that is cut from one that is not.
        let names = &ancestry.names[ancestry.depth().saturating_sub(SHOWN + 1)..];
        if let Some(known) = self.0.get(names) {
            return Rc::clone(known);
        }
        let path: Rc<str> = ancestry.path(symbols).into();
        let tells_path = names.iter().all(|name| name.local != Symbol::UNKNOWN);
        if tells_path && self.0.len() < MOST_REMEMBERED {
            self.0.insert(names.into(), Rc::clone(&path));
        }
        path
    }
}
