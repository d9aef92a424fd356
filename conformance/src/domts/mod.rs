//! An interpreter for the test language of the W3C DOM Test Suite.
//!
//! Each call of the language maps to one call of the public API. The binding itself only keeps
//! what Rust passes as arguments (a document's configuration, the parts of an input or an output),
//! and follows a node to its new id when it is adopted. It answers two properties that the API
//! has no getter for: `characterStream` from those parts, and `utf16Offset` as unknown.

mod assertions;
mod callbacks;
mod changing;
mod configuration;
mod implementation;
mod load_save;
mod machine;
mod reading;
mod resources;
mod script;
mod settings;
mod statements;
mod streams;
#[cfg(test)]
mod tests;
mod value;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use self::machine::{Frame, Machine};
use self::resources::Resources;
use self::script::Step;
use self::value::Stop;

/// How a test ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It ran at least one assertion, and all held.
    Passed,
    /// It ran to its end without an assertion.
    NoAssertion,
    /// An assertion did not hold, an exception was not expected, or a construct is unknown.
    Failed(String),
}

/// The files of the tests that `alltests.xml` in `folder` lists.
pub fn members(folder: &Path) -> Result<Vec<PathBuf>, Box<dyn Error>> {
    let suite = Step::read_file(&folder.join("alltests.xml"))?;
    let file =
        |member: &Rc<Step>| Ok(folder.join(member.get("href").ok_or("a member lacks `href`")?));
    suite.children.iter().map(file).collect()
}

/// Runs the test in the file `path`.
pub fn run(path: &Path) -> Verdict {
    match Step::read_file(path) {
        Ok(test) => interpret(&test, path.with_file_name("files")),
        Err(error) => Verdict::Failed(format!("cannot read the test: {error}")),
    }
}

fn interpret(test: &Step, files: PathBuf) -> Verdict {
    let machine = Machine::new(Resources::new(files));
    match Frame::of_test(Rc::clone(&machine)).run(&test.children) {
        Ok(()) | Err(Stop::Return(_)) => match machine.assertions.get() {
            0 => Verdict::NoAssertion,
            _ => Verdict::Passed,
        },
        Err(Stop::Failed(message)) => Verdict::Failed(message),
        Err(Stop::Dom(exception)) => Verdict::Failed(format!("uncaught: {exception}")),
        Err(Stop::LoadSave(exception)) => Verdict::Failed(format!("uncaught: {exception}")),
    }
}
