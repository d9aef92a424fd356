//! Gives one letter to all characters that a pattern does not tell apart.
//!
//! In UTF-8 a class such as `\w` takes hundreds of states, and `\w{1,4000}` has each of those 4,000
//! times. In letters it takes one.

use foldhash::HashMap;
use regex_syntax::hir::ClassUnicode;

use super::classes::of_ranges;

/// The most stretches that all classes together may cover.
const MAX_WORK: usize = 20_000_000;

#[derive(Debug)]
pub(super) struct Alphabet {
    /// The first code point of each stretch. No class starts or ends inside one.
    starts: Vec<u32>,
    /// The letter of each stretch.
    letters: Vec<char>,
}

impl Alphabet {
    /// `None` if the classes are too many and too varied.
    pub(super) fn new(classes: &[ClassUnicode]) -> Option<Self> {
        let ranges = classes.iter().flat_map(ClassUnicode::ranges);
        let ends = ranges.flat_map(|range| [range.start() as u32, range.end() as u32 + 1]);
        let mut starts: Vec<_> = ends.chain([0]).collect();
        starts.sort_unstable();
        starts.dedup();
        let mut alphabet = Self { starts, letters: Vec::new() };

        // Each class moves the stretches that it covers out of their groups, into new ones.
        let mut groups = vec![0; alphabet.starts.len()];
        let mut last_group = 0;
        let mut work = 0;
        for class in classes {
            let mut successors = HashMap::default();
            for stretch in alphabet.stretches(class) {
                groups[stretch] = *successors.entry(groups[stretch]).or_insert_with(|| {
                    last_group += 1;
                    last_group
                });
                work += 1;
            }
            if work > MAX_WORK {
                return None;
            }
        }
        let (mut letters, mut unused) = (HashMap::<usize, _>::default(), '\0'..=char::MAX);
        let letter = |group| *letters.entry(group).or_insert_with(|| unused.next());
        alphabet.letters = groups.into_iter().map(letter).collect::<Option<_>>()?;
        Some(alphabet)
    }

    fn stretch_of(&self, character: char) -> usize {
        self.starts.partition_point(|&start| start <= character as u32) - 1
    }

    fn stretches(&self, class: &ClassUnicode) -> impl Iterator<Item = usize> {
        class.iter().flat_map(|range| self.stretch_of(range.start())..=self.stretch_of(range.end()))
    }

    /// `class` is one of those that the alphabet was made for.
    pub(super) fn letters_of(&self, class: &ClassUnicode) -> ClassUnicode {
        of_ranges(
            self.stretches(class).map(|stretch| (self.letters[stretch], self.letters[stretch])),
        )
    }

    pub(super) fn spell(&self, text: &str) -> String {
        text.chars().map(|character| self.letters[self.stretch_of(character)]).collect()
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.starts.capacity() * size_of::<u32>() + self.letters.capacity() * size_of::<char>()
    }
}
