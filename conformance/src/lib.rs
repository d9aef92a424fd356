//! What the runners share: finding a suite, the expected results, and reporting one test a case.

pub mod archive;
pub mod domts;
mod expectations;

use std::collections::BTreeMap;
use std::env;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use libtest_mimic::{Arguments, Completion, Trial};

use self::expectations::Expectation;

/// Success, or what went wrong.
pub type Outcome = Result<(), String>;

/// One case of a suite.
pub struct Case {
    name: String,
    check: Check,
}

enum Check {
    Run(Box<dyn FnOnce() -> Outcome + Send>),
    Unchecked(String),
}

impl Case {
    /// A case that passes if `check` does.
    pub fn new(name: impl Into<String>, check: impl FnOnce() -> Outcome + Send + 'static) -> Self {
        Self { name: name.into(), check: Check::Run(Box::new(check)) }
    }

    /// A case that does not apply to the library, or that asserts nothing. It is reported as
    /// ignored if `unchecked.tsv` lists it with this reason, and fails otherwise.
    pub fn unchecked(name: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { name: name.into(), check: Check::Unchecked(reason.into()) }
    }

    fn into_trial(self, expectation: Option<Expectation>) -> Trial {
        Trial::ignorable_test(self.name, move || {
            self.check.compare_with(expectation)?;
            Ok(match expectation {
                None => Completion::Completed,
                Some(Expectation::Failure { reason, .. }) => {
                    Completion::ignored_with(format!("exception: {reason}"))
                }
                Some(Expectation::Unchecked { reason }) => Completion::ignored_with(reason),
            })
        })
    }
}

impl Check {
    /// Succeeds if the case ends just as the lists say.
    fn compare_with(self, expectation: Option<Expectation>) -> Outcome {
        match (self, expectation) {
            (Self::Run(check), None) => check(),
            (Self::Run(check), Some(Expectation::Failure { message, .. })) => {
                expect_failure(check, message)
            }
            (Self::Run(_), Some(Expectation::Unchecked { .. })) => {
                Err("it is checked now, so remove it from unchecked.tsv".to_owned())
            }
            (Self::Unchecked(found), Some(Expectation::Unchecked { reason }))
                if found == reason =>
            {
                Ok(())
            }
            (Self::Unchecked(found), _) => Err(format!(
                "it checks nothing, and unchecked.tsv does not give this reason: {found}"
            )),
        }
    }
}

/// A listed case must still fail in the listed way, and a panic is never an acceptable one.
fn expect_failure(check: impl FnOnce() -> Outcome, listed_message: &str) -> Outcome {
    let message = match panic::catch_unwind(AssertUnwindSafe(check)) {
        Ok(Err(message)) => on_one_line(&message),
        Ok(Ok(())) => return Err("it passes, so remove it from exceptions.tsv".to_owned()),
        Err(_) => return Err("it panics".to_owned()),
    };
    if message == listed_message {
        return Ok(());
    }
    Err(format!("it fails in another way\nlisted: {listed_message}\n found: {message}"))
}

/// A cell of a table can hold no tab and no line end.
fn on_one_line(message: &str) -> String {
    message.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Runs the cases that `collect` finds in the folder of `suite`. This is a runner's whole `main`.
///
/// If the folder is absent the run says so and passes, unless `DOMLS_REQUIRE_SUITES` is set.
pub fn run(suite: &str, collect: impl FnOnce(&Path) -> Vec<Case>) -> ExitCode {
    let (arguments, expected_at) = (Arguments::from_args(), suites_folder().join(suite));
    let Ok(folder) = expected_at.canonicalize() else {
        eprintln!(
            "The {suite} suite was NOT RUN: it is not at {}. See conformance/README.md.",
            expected_at.display()
        );
        let is_required = env::var_os("DOMLS_REQUIRE_SUITES").is_some();
        return if is_required { ExitCode::FAILURE } else { ExitCode::SUCCESS };
    };
    let trials = trials(collect(&folder), expectations::of_suite(suite));
    libtest_mimic::run(&arguments, trials).exit_code()
}

fn suites_folder() -> PathBuf {
    let beside_repository = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/suites");
    env::var_os("DOMLS_SUITES").map_or_else(beside_repository, PathBuf::from)
}

fn trials(cases: Vec<Case>, mut expectations: BTreeMap<&str, Expectation>) -> Vec<Trial> {
    assert!(!cases.is_empty(), "the suite's folder holds no cases");
    let mut trials = Vec::new();
    for case in cases {
        let expectation = expectations.remove(case.name.as_str());
        trials.push(case.into_trial(expectation));
    }
    let stale = |name| Trial::test(name, || Err("it is listed, but the suite lacks it".into()));
    trials.extend(expectations.into_keys().map(stale));
    trials
}

#[cfg(test)]
mod tests {
    use super::*;

    const FAILURE: Expectation = Expectation::Failure { message: "as listed", reason: "why" };
    const UNCHECKED: Expectation = Expectation::Unchecked { reason: "needs a feature" };

    #[test]
    fn a_listed_case_must_fail_with_its_message_and_without_panicking() {
        let compare =
            |check: fn() -> Outcome| Check::Run(Box::new(check)).compare_with(Some(FAILURE));
        assert!(compare(|| Err("as\nlisted".to_owned())).is_ok());
        assert!(compare(|| Err("otherwise".to_owned())).is_err());
        assert!(compare(|| Ok(())).is_err());
        assert!(compare(|| panic!("deliberately")).is_err());
    }

    #[test]
    fn a_case_that_checks_nothing_must_be_listed_with_its_reason() {
        let unchecked = |reason: &str| Check::Unchecked(reason.to_owned());
        assert!(unchecked("needs a feature").compare_with(Some(UNCHECKED)).is_ok());
        assert!(unchecked("ran no assertion").compare_with(Some(UNCHECKED)).is_err());
        assert!(unchecked("needs a feature").compare_with(Some(FAILURE)).is_err());
        assert!(unchecked("needs a feature").compare_with(None).is_err());
    }

    #[test]
    fn a_case_that_is_checked_may_not_be_listed_as_unchecked() {
        assert!(Check::Run(Box::new(|| Ok(()))).compare_with(Some(UNCHECKED)).is_err());
    }

    #[test]
    fn a_listed_case_that_the_suite_lacks_is_reported() {
        let trials =
            trials(vec![Case::new("known", || Ok(()))], BTreeMap::from([("gone", FAILURE)]));
        assert_eq!(trials.iter().map(Trial::name).collect::<Vec<_>>(), ["known", "gone"]);
    }
}
