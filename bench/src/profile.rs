//! One row of domls in a loop, with no peer and no check to clutter a profile.

use std::time::Instant;

use anyhow::{Context, Result};

use crate::inputs::Input;
use crate::jobs::Job;
use crate::peers::Peer;
use crate::rows::Row;

/// Each input gets the same time, as each has the same weight in a geometric mean.
pub fn run(row: Row, inputs: &[Input], seconds: f64) -> Result<()> {
    let share = seconds / inputs.len() as f64;
    println!("| Input | Times done | MB/s |\n|---|--:|--:|");
    for input in inputs {
        let job = Job::prepare(row, Peer::Domls, input)?.context("domls lacks this feature")?;
        let (start, mut done) = (Instant::now(), 0);
        while start.elapsed().as_secs_f64() < share {
            (0..input.repeats()).try_for_each(|_| (job.run)())?;
            done += input.repeats();
        }
        let speed = done as f64 * input.megabytes() / start.elapsed().as_secs_f64();
        println!("| {} | {done} | {speed:.0} |", input.name);
    }
    Ok(())
}
