//! Matches a value against the patterns of a type, with an automaton that grows as it is used.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::pool::Pool;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{ClassUnicode, Hir};

use super::alphabet::Alphabet;
use super::classes::of_ranges;
use super::pattern_syntax::{PatternError, translate};
use crate::validate::schema::allowance::{Allowance, MAX_AUTOMATA_MIB};

const MAX_COMPILED_MIB: usize = 64;
/// The most states that matching may build and drop again, beyond what the values' lengths pay for.
const MAX_WASTE_MIB: usize = 64;
/// Each byte of a value pays for one state of this size, and for its row of transitions.
const SMALL_STATE_BYTES: usize = 256;
const CACHE_BYTES: usize = 256 << 10;
const CACHE_BYTES_PER_STATE: usize = 48;

/// Why a value could not be matched.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PatternLimit {
    Size,
    Allowance,
    Work,
}

impl PatternLimit {
    pub(super) fn in_words(self) -> String {
        match self {
            Self::Size => format!("{MAX_COMPILED_MIB} MiB to compile it"),
            Self::Allowance => format!("{MAX_AUTOMATA_MIB} MiB for a schema's automata"),
            Self::Work => format!("{MAX_WASTE_MIB} MiB of states to match it"),
        }
    }
}

/// The bytes of states that were built and dropped. A pattern with nested counts can need a huge
/// new state for each character, so this bounds the time.
#[derive(Debug, Default)]
pub(super) struct Waste(usize);

type NewCache = Box<dyn Fn() -> Cache + Send + Sync + UnwindSafe + RefUnwindSafe>;

#[derive(Debug)]
struct Automaton {
    dfa: DFA,
    caches: Pool<Cache, NewCache>,
    paid_per_byte: usize,
}

impl Automaton {
    fn new(pattern: &Hir, allowance: &Allowance) -> Result<Self, PatternLimit> {
        let config = thompson::Config::new()
            .nfa_size_limit(Some(MAX_COMPILED_MIB << 20))
            .which_captures(WhichCaptures::None);
        let nfa = thompson::Compiler::new().configure(config).build_from_hir(pattern);
        let nfa = nfa.map_err(|_| PatternLimit::Size)?;
        let scratch = CACHE_BYTES_PER_STATE * nfa.states().len();
        if !allowance.take(nfa.memory_usage() + scratch) {
            return Err(PatternLimit::Allowance);
        }
        let config = DFA::config()
            .match_kind(MatchKind::All)
            .cache_capacity(CACHE_BYTES + scratch)
            .skip_cache_capacity_check(true);
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa);
        let dfa = dfa.map_err(|_| PatternLimit::Size)?;
        let for_caches = dfa.clone();
        let caches = Pool::<_, NewCache>::new(Box::new(move || for_caches.create_cache()));
        let row = size_of::<LazyStateID>() << dfa.byte_classes().stride2();
        Ok(Self { dfa, caches, paid_per_byte: SMALL_STATE_BYTES + row })
    }

    /// Whether the whole text matches; `None` if that takes too much work.
    fn matches(&self, text: &str, waste: &mut Waste) -> Option<bool> {
        let (dfa, mut cache) = (&self.dfa, self.caches.get());
        let cache = &mut *cache;
        let mut clears = cache.clear_count();
        let paid_for = text.len().saturating_mul(self.paid_per_byte);
        let mut state =
            dfa.start_state(cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
        for byte in text.bytes() {
            state = dfa.next_state(cache, state, byte).ok()?;
            if cache.clear_count() != clears {
                clears = cache.clear_count();
                waste.0 = waste.0.saturating_add(dfa.get_config().get_cache_capacity());
                if waste.0.saturating_sub(paid_for) > MAX_WASTE_MIB << 20 {
                    return None;
                }
            }
        }
        waste.0 = waste.0.saturating_sub(paid_for);
        Some(dfa.next_eoi_state(cache, state).ok()?.is_match())
    }
}

/// The patterns of one step of derivation, of which a value must match one.
///
/// Most are never used, and most values are ASCII, which is matched as it is. Any other value is
/// first spelled in the pattern's alphabet. Each of the two automata is built when it is first needed.
#[derive(Debug)]
pub(crate) struct Pattern {
    pub(crate) text: String,
    for_ascii: OnceLock<Result<Box<Automaton>, PatternLimit>>,
    for_unicode: OnceLock<Result<Box<(Alphabet, Automaton)>, PatternLimit>>,
    allowance: Allowance,
}

fn ascii_part(mut class: ClassUnicode) -> ClassUnicode {
    class.intersect(&of_ranges([('\0', '\x7F')]));
    class
}

impl Pattern {
    /// Checks the syntax and the size of one pattern.
    pub(crate) fn check(text: &str) -> Result<(), PatternError> {
        translate(text, &mut ascii_part).map(drop)
    }

    /// Joins patterns that have been checked.
    pub(crate) fn any_of(texts: &[&str], allowance: Allowance) -> Self {
        Self {
            text: texts.join("|"),
            for_ascii: OnceLock::new(),
            for_unicode: OnceLock::new(),
            allowance,
        }
    }

    pub(super) fn matches(&self, value: &str, waste: &mut Waste) -> Result<bool, PatternLimit> {
        let verdict = if value.is_ascii() {
            let built =
                self.for_ascii.get_or_init(|| self.automaton(&mut ascii_part).map(Box::new));
            built.as_ref().map_err(|&limit| limit)?.matches(value, waste)
        } else {
            let built = self.for_unicode.get_or_init(|| self.with_alphabet().map(Box::new));
            let (alphabet, automaton) = &**built.as_ref().map_err(|&limit| limit)?;
            automaton.matches(&alphabet.spell(value), waste)
        };
        verdict.ok_or(PatternLimit::Work)
    }

    fn automaton(
        &self,
        rewrite: &mut dyn FnMut(ClassUnicode) -> ClassUnicode,
    ) -> Result<Automaton, PatternLimit> {
        let pattern = translate(&self.text, rewrite).map_err(|_| PatternLimit::Size)?;
        Automaton::new(&pattern, &self.allowance)
    }

    fn with_alphabet(&self) -> Result<(Alphabet, Automaton), PatternLimit> {
        let mut classes = Vec::new();
        let mut note = |class: ClassUnicode| {
            classes.push(class.clone());
            class
        };
        translate(&self.text, &mut note).map_err(|_| PatternLimit::Size)?;
        let alphabet = Alphabet::new(&classes).ok_or(PatternLimit::Size)?;
        if !self.allowance.take(alphabet.memory_usage()) {
            return Err(PatternLimit::Allowance);
        }
        let automaton = self.automaton(&mut |class| alphabet.letters_of(&class))?;
        Ok((alphabet, automaton))
    }

    /// Whether it has a `^` or a `$` where other dialects have an anchor.
    pub(super) fn seems_anchored(&self) -> bool {
        let mut branches = self.text.split(['|', '(', ')']);
        branches.any(|it| it.starts_with('^') || it.ends_with('$'))
    }
}
