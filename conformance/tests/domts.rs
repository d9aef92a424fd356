//! The W3C DOM Test Suite: Core levels 1 to 3, and Load and Save.

use std::collections::BTreeMap;
use std::panic;
use std::path::Path;
use std::process::ExitCode;

use domls_conformance::Case;
use domls_conformance::domts::{self, Verdict};
use url::Url;

const PARTS: [&str; 4] = ["level1/core", "level2/core", "level3/core", "level3/ls"];

fn main() -> ExitCode {
    domls_conformance::run("domts", |suite| {
        PARTS.iter().flat_map(|part| cases(suite, part)).collect()
    })
}

/// Runs a part at once, since only running a test tells whether it applies.
fn cases(suite: &Path, part: &str) -> Vec<Case> {
    let files = domts::members(&suite.join(part)).expect("the list of tests can be read");
    let suite_url = Url::from_directory_path(suite).expect("the suite's path is absolute");
    let mut counts = BTreeMap::<_, usize>::new();
    let case = |file: &Path| {
        let name = format!("{part}/{}", file.file_stem().unwrap_or_default().display());
        let (class, case) = match panic::catch_unwind(|| domts::run(file)) {
            Ok(Verdict::Passed) => ("passed", Case::new(name, || Ok(()))),
            Ok(Verdict::NoAssertion) => {
                ("ran no assertion", Case::unchecked(name, "ran no assertion"))
            }
            Ok(Verdict::Failed(message)) => {
                // A listed message must not depend on where the suite lies.
                let message = message.replace(suite_url.as_str(), "");
                ("failed or listed", Case::new(name, || Err(message)))
            }
            Err(payload) => ("panicked", Case::new(name, || panic::resume_unwind(payload))),
        };
        *counts.entry(class).or_default() += 1;
        case
    };
    let cases = files.iter().map(AsRef::as_ref).map(case).collect();
    let counts: Vec<_> = counts.iter().map(|(class, count)| format!("{class} {count}")).collect();
    eprintln!("{part}: {}", counts.join(", "));
    cases
}
