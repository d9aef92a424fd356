//! The cases that are expected not to pass, and what exactly is expected of each.

use std::collections::BTreeMap;

const EXCEPTIONS: &str = include_str!("../exceptions.tsv");
const XINCLUDE_EXCEPTIONS: &str = include_str!("../xinclude-exceptions.tsv");
const SCHEMA_EXCEPTIONS: &str = include_str!("../schema-exceptions.tsv");
const UNCHECKED: &str = include_str!("../unchecked.tsv");

/// What a list says about one case. A case that is in no list must pass.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Expectation {
    /// It fails with this message, and `reason` says why that is accepted.
    Failure { message: &'static str, reason: &'static str },
    /// It checks nothing, for this reason.
    Unchecked { reason: &'static str },
}

/// The listed cases of `suite`, by name.
pub(crate) fn of_suite(suite: &str) -> BTreeMap<&'static str, Expectation> {
    let failures = [EXCEPTIONS, XINCLUDE_EXCEPTIONS, SCHEMA_EXCEPTIONS]
        .into_iter()
        .flat_map(rows)
        .map(|[suite, case, reason, message]| {
            (suite, case, Expectation::Failure { message, reason })
        });
    let unchecked = rows(UNCHECKED)
        .map(|[suite, case, reason]| (suite, case, Expectation::Unchecked { reason }));
    let mut expectations = BTreeMap::new();
    for (listed_suite, case, expectation) in failures.chain(unchecked) {
        if listed_suite == suite {
            let earlier = expectations.insert(case, expectation);
            assert!(earlier.is_none(), "{case} is listed twice");
        }
    }
    expectations
}

/// The cells of each line after the heading.
fn rows<const WIDTH: usize>(table: &str) -> impl Iterator<Item = [&str; WIDTH]> {
    table.lines().skip(1).map(|line| {
        let cells: Vec<_> = line.split('\t').filter(|cell| !cell.is_empty()).collect();
        cells.try_into().unwrap_or_else(|_| panic!("expected {WIDTH} cells between tabs: {line}"))
    })
}
