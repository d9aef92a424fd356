//! The names met in tags, each checked once and then recognized from its bytes.

use std::ops::{Index, IndexMut, Range};

use crate::event::{AttributeType, Dtd, Scope};
use crate::text::scan::{BLOCK, NameStop};
use crate::text::{Atom, NONE, NameId, NameTable, scan};

/// Slots in the table that recognizes names. A name that finds none is looked up the slow way.
const SLOTS: usize = 512;
const PROBES: usize = 4;

/// A name's `NameId`, which holds as long as `prefix` is bound to `namespace`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Resolution {
    pub(super) prefix: Atom,
    pub(super) namespace: Atom,
    pub(super) name: NameId,
}

impl Resolution {
    // The prefix `xml` is always bound, and always to the same namespace.
    pub(super) const NEVER: Self =
        Self { prefix: Atom::XML, namespace: Atom::EMPTY, name: NameId::NONE };

    #[inline(always)]
    pub(super) fn holds_in(&self, scope: &Scope) -> bool {
        scope.namespace(self.prefix) == self.namespace
    }

    pub(super) fn always(name: NameId) -> Self {
        Self { prefix: Atom::XML, namespace: Atom::XML_NAMESPACE, name }
    }
}

/// Enough of the text to show most names and the byte after them.
type Window = [u8; 2 * BLOCK];

/// Where to look for the name of this length that starts `window`. It is not keyed: names that
/// collide only lose the shortcut.
#[inline(always)]
fn home_slot(window: &Window, len: usize) -> usize {
    let word = |at: usize| scan::window(window, at).map_or(0, |bytes| u64::from_le_bytes(*bytes));
    let ends = match len.checked_sub(8) {
        Some(last) => word(0) ^ word(last).rotate_left(29),
        None => word(0) & !(u64::MAX << (8 * len)),
    };
    (ends.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
}

/// The attribute that came next after a name, or after its value, the last time. Tags repeat
/// themselves, so one comparison usually reads all up to the next value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Follower {
    /// White space, the name and `="`.
    lead: Window,
    len: u8,
    /// The white space is a single space.
    pub(super) is_plainly_spelled: bool,
    pub(super) symbol: u32,
}

impl Follower {
    const NONE: Self =
        Self { lead: [0; 2 * BLOCK], len: u8::MAX, is_plainly_spelled: false, symbol: NONE };

    /// `lead` is where it stands in `bytes`.
    #[inline(always)]
    pub(super) fn new(
        bytes: &[u8],
        lead: Range<usize>,
        is_plainly_spelled: bool,
        symbol: u32,
    ) -> Self {
        match (scan::window(bytes, lead.start), u8::try_from(lead.len())) {
            (Some(&lead), Ok(len)) => Self { lead, len, is_plainly_spelled, symbol },
            _ => Self::NONE,
        }
    }

    /// Where its value starts, if it follows at `at` again.
    #[inline(always)]
    pub(super) fn value_start(&self, bytes: &[u8], at: usize) -> Option<usize> {
        let len = usize::from(self.len);
        (scan::common_len(scan::window(bytes, at)?, &self.lead) >= len).then_some(at + len)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Symbol {
    /// The name and a `>`, if they fit.
    spelling: Window,
    len: usize,
    pub(super) qualified: Atom,
    pub(super) prefix: Atom,
    pub(super) as_element: Resolution,
    pub(super) as_attribute: Resolution,
    pub(super) follower: Follower,
    /// The last start tag that had an attribute of this name.
    pub(super) seen_in_tag: u64,
    /// An index into `Symbols::rules`, or `NONE` if the DTD does not change its attributes.
    pub(super) rules: u32,
    pub(super) has_element_content: bool,
}

impl Symbol {
    /// The length of the end tag at `start`, if it is just `</`, this name and `>`. `None` may
    /// also mean that there is no quick way to tell.
    #[inline(always)]
    pub(super) fn end_tag_len(&self, bytes: &[u8], start: usize) -> Option<usize> {
        let window = scan::window(bytes, start + "</".len())?;
        (scan::common_len(window, &self.spelling) > self.len).then_some(self.len + "</>".len())
    }
}

/// What the DTD adds to or changes in the attributes of one element type.
#[derive(Clone, Debug)]
pub(super) struct AttributeRules {
    /// The position of the element type in the DTD.
    pub(super) element_type: usize,
    /// The positions of its attributes that have a default.
    pub(super) defaults: Vec<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Symbols {
    symbols: Vec<Symbol>,
    /// Empty until there is a symbol.
    slots: Vec<u32>,
    by_atom: Vec<u32>,
    pub(super) rules: Vec<AttributeRules>,
}

impl Symbols {
    /// The symbol and the length of the name at `start`, if it can be told quickly.
    #[inline(always)]
    pub(super) fn recognize(&self, bytes: &[u8], start: usize) -> Option<(u32, usize)> {
        let window = scan::window(bytes, start)?;
        let len = scan::run_len::<NameStop>(window);
        let home = home_slot(window, len);
        for probe in 0..PROBES {
            let index = *self.slots.get((home + probe) % SLOTS)?;
            let symbol = self.symbols.get(index as usize)?;
            if symbol.len == len && scan::common_len(window, &symbol.spelling) >= len {
                return Some((index, len));
            }
        }
        None
    }

    /// The symbol for a name that has been checked.
    pub(super) fn intern(&mut self, name: &str, names: &mut NameTable, dtd: Option<&Dtd>) -> u32 {
        if self.slots.is_empty() {
            self.slots = vec![NONE; SLOTS];
            self.symbols.reserve(32);
        }
        let qualified = names.atom(name);
        if self.by_atom.len() <= qualified.index() {
            self.by_atom.resize((qualified.index() + 1).max(64).next_power_of_two(), NONE);
        }
        if self.by_atom[qualified.index()] != NONE {
            return self.by_atom[qualified.index()];
        }
        let index = self.symbols.len() as u32;
        self.by_atom[qualified.index()] = index;
        let mut spelling = Window::default();
        if let Some((end, start)) = spelling.get_mut(..=name.len()).and_then(<[u8]>::split_last_mut)
        {
            start.copy_from_slice(name.as_bytes());
            *end = b'>';
            let home = home_slot(&spelling, name.len());
            if let Some(slot) = (home..home + PROBES)
                .map(|slot| slot % SLOTS)
                .find(|&slot| self.slots[slot] == NONE)
            {
                self.slots[slot] = index;
            }
        }
        let (rules, has_element_content) = self.consult_dtd(name, dtd).unwrap_or((NONE, false));
        let (prefix, _) = names.split(qualified);
        self.symbols.push(Symbol {
            spelling,
            len: name.len(),
            qualified,
            prefix,
            as_element: Resolution::NEVER,
            as_attribute: Resolution::NEVER,
            follower: Follower::NONE,
            seen_in_tag: 0,
            rules,
            has_element_content,
        });
        index
    }

    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    /// The symbol of a name that came from one.
    pub(super) fn of(&self, name: NameId, names: &NameTable) -> u32 {
        self.by_atom[names.record(name).qualified.index()]
    }

    fn consult_dtd(&mut self, name: &str, dtd: Option<&Dtd>) -> Option<(u32, bool)> {
        let elements = &dtd?.elements;
        let element_type = elements.position(name)?;
        let declared = elements.at(element_type);
        let attributes = || declared.attributes.iter().map(|(_, attribute)| attribute);
        let with_default =
            attributes().enumerate().filter(|(_, attribute)| attribute.default.is_some());
        let defaults: Vec<usize> = with_default.map(|(position, _)| position).collect();
        let mut rules = NONE;
        if !defaults.is_empty()
            || attributes().any(|attribute| attribute.value_type != AttributeType::Cdata)
        {
            rules = self.rules.len() as u32;
            self.rules.push(AttributeRules { element_type, defaults });
        }
        Some((rules, declared.has_element_content()))
    }
}

impl Index<u32> for Symbols {
    type Output = Symbol;

    #[inline(always)]
    fn index(&self, index: u32) -> &Symbol {
        &self.symbols[index as usize]
    }
}

impl IndexMut<u32> for Symbols {
    #[inline(always)]
    fn index_mut(&mut self, index: u32) -> &mut Symbol {
        &mut self.symbols[index as usize]
    }
}
