//! Works on many files side by side, and prints the results in the order given.

use rayon::prelude::*;

use crate::failure::{Failure, Status};
use crate::place::Place;
use crate::progress::{self, Progress};

/// How many files are done before their results are printed.
const BATCH: usize = 256;

/// What has become of one file.
pub struct Outcome {
    /// For standard output.
    pub output: Vec<u8>,
    pub is_changed: bool,
}

pub struct Tally {
    pub changed: usize,
    pub unchanged: usize,
    pub failed: usize,
    /// The highest status of a failure.
    pub status: Status,
}

pub fn run(files: &[Place], work: impl Fn(&Place) -> Result<Outcome, Failure> + Sync) -> Tally {
    let progress = Progress::of_files(files.len());
    let mut tally = Tally { changed: 0, unchanged: 0, failed: 0, status: Status::Done };
    for files in files.chunks(BATCH) {
        let outcomes: Vec<_> = match files {
            // Starting threads takes longer than a small file does.
            [only] => vec![work(only)],
            _ => files.par_iter().map(&work).inspect(|_| progress.add_one()).collect(),
        };
        for (file, outcome) in files.iter().zip(outcomes) {
            let Outcome { output, is_changed } = match outcome {
                Ok(outcome) => outcome,
                Err(failure) => {
                    tally.failed += 1;
                    tally.status = tally.status.max(failure.in_file(file).report());
                    continue;
                }
            };
            tally.changed += usize::from(is_changed);
            tally.unchanged += usize::from(!is_changed);
            if !output.is_empty()
                && let Err(failure) = progress::suspend(|| Place::Standard.write(&output, ""))
            {
                tally.status = tally.status.max(failure.report());
                return tally;
            }
        }
    }
    tally
}
