//! Looks for a case that breaks a property, and makes it small before showing it.

use std::fmt::Debug;

use super::dice::Dice;
use crate::content::case_count;

const QUICK_CASE_COUNT: u64 = 1500;
const ROLLS_PER_CASE: usize = 160;

/// What a property says about one case.
pub enum Verdict {
    Holds,
    /// The case does not meet the property's condition, so nothing was compared.
    DoesNotApply,
    Broken(String),
}

/// Holds if two ways through the library, each given with its name, have the same result.
pub fn same<T: PartialEq + Debug>(first: (&str, T), second: (&str, T)) -> Verdict {
    if first.1 == second.1 {
        return Verdict::Holds;
    }
    Verdict::Broken(format!("{}: {:?}\n{}: {:?}", first.0, first.1, second.0, second.1))
}

/// Panics with a small case if `property` is broken, or if it applies to too few cases.
pub fn check<Case: Debug>(generate: fn(&mut Dice<'_>) -> Case, property: fn(&Case) -> Verdict) {
    let case_of = |rolls: &[u8]| generate(&mut Dice::new(rolls));
    let is_broken = |rolls: &[u8]| matches!(property(&case_of(rolls)), Verdict::Broken(_));
    let tried = case_count(QUICK_CASE_COUNT);
    let mut applied = 0;
    for seed in 0..tried {
        let mut rolls = vec![0; ROLLS_PER_CASE];
        fastrand::Rng::with_seed(seed).fill(&mut rolls);
        match property(&case_of(&rolls)) {
            Verdict::Holds => applied += 1,
            Verdict::DoesNotApply => {}
            Verdict::Broken(_) => {
                let case = case_of(&shrink(rolls, is_broken));
                let Verdict::Broken(difference) = property(&case) else {
                    panic!("the verdict on one case has changed: {case:#?}");
                };
                panic!("seed {seed}, made smaller: {case:#?}\n{difference}");
            }
        }
    }
    assert!(applied * 5 >= tried, "the property applied to only {applied} of {tried} cases");
}

/// Removes rolls and lowers them for as long as the case stays broken.
fn shrink(mut rolls: Vec<u8>, is_broken: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    loop {
        let before = rolls.clone();
        for length in [64, 16, 8, 5, 4, 3, 2, 1] {
            for start in (0..rolls.len()).rev() {
                let Some(rest) = rolls.get(start + length..) else { continue };
                let shorter = [&rolls[..start], rest].concat();
                if is_broken(&shorter) {
                    rolls = shorter;
                }
            }
        }
        for index in 0..rolls.len() {
            let mut lowered = rolls.clone();
            lowered[index] = 0;
            if is_broken(&lowered) {
                rolls = lowered;
            }
        }
        if rolls == before {
            return rolls;
        }
    }
}

#[test]
fn shrinking_keeps_only_the_rolls_that_break_the_case() {
    let has_seven_and_nine = |rolls: &[u8]| rolls.contains(&7) && rolls.contains(&9);
    assert_eq!(shrink((0..100).collect(), has_seven_and_nine), [7, 9]);
}
