//! The `domls` command, run as a user runs it.

mod c14n;
mod check;
mod edit;
mod errors;
#[cfg(target_os = "linux")]
mod failed_saves;
mod fmt;
mod fmt_repository;
mod input;
mod network;
mod outside;
#[cfg(target_os = "linux")]
mod replacing;
mod schema;
mod select;
mod write;

use std::fs;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

const DOMLS: &str = env!("CARGO_BIN_EXE_domls");

/// A working directory with files in it.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, impl AsRef<[u8]>)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| fs::write(folder.path(name), content).unwrap());
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = domls(arguments);
        command.current_dir(&self.0);
        command
    }

    fn run(&self, arguments: &[&str]) -> Run {
        Run(self.command(arguments).output().unwrap())
    }
}

fn domls(arguments: &[&str]) -> Command {
    let mut command = Command::new(DOMLS);
    command.args(arguments).env("NO_COLOR", "1");
    command
}

/// Runs with `input` as standard input.
fn pipe(input: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_ref()).unwrap();
    file.rewind().unwrap();
    Run(domls(arguments).stdin(file).output().unwrap())
}

struct Run(Output);

impl Run {
    fn stderr(&self) -> &str {
        str::from_utf8(&self.0.stderr).unwrap()
    }

    /// The output of a run that succeeded without a word.
    #[track_caller]
    fn bytes(&self) -> &[u8] {
        assert_eq!((self.0.status.code(), self.stderr()), (Some(0), ""));
        &self.0.stdout
    }

    #[track_caller]
    fn prints(&self, expected: &str) {
        assert_eq!(str::from_utf8(self.bytes()).unwrap(), expected);
    }

    /// Asserts the exit status, and that standard error has each phrase.
    #[track_caller]
    fn ends(&self, status: i32, phrases: &[&str]) -> &Self {
        assert_eq!(self.0.status.code(), Some(status), "{}", self.stderr());
        for phrase in phrases {
            assert!(self.stderr().contains(phrase), "no {phrase:?} in:\n{}", self.stderr());
        }
        self
    }

    #[track_caller]
    fn after_printing(&self, expected: &str) {
        assert_eq!(String::from_utf8_lossy(&self.0.stdout), expected);
    }
}

#[test]
fn completions_know_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish"] {
        let run = pipe("", &["completions", shell]);
        let script = str::from_utf8(run.bytes()).unwrap();
        assert!(script.contains("c14n") && script.contains("keyref"), "{shell}");
    }
}
