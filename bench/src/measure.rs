//! Time and memory.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result};

/// Slow work gets fewer runs than were asked for: as many as fit if each may take this long.
const SECONDS_PER_RUN: f64 = 0.01;
const FEWEST_RUNS: usize = 3;

/// One run of some work, giving the seconds that it took.
pub type Trial<'a> = Box<dyn Fn() -> f64 + 'a>;

/// Times `work` and the freeing of its result, as the mean of `repeats` runs in a row.
pub fn trial<'a, T>(repeats: usize, work: impl Fn() -> T + 'a) -> Trial<'a> {
    Box::new(move || {
        let start = Instant::now();
        (0..repeats).for_each(|_| drop(black_box(work())));
        start.elapsed().as_secs_f64() / repeats as f64
    })
}

/// The median time of each trial. They take turns, so that drift in the machine hits all alike,
/// and the first to go changes from round to round.
pub fn medians(trials: &[Trial<'_>], runs: usize) -> Vec<f64> {
    let mut times = vec![Vec::with_capacity(runs); trials.len()];
    let (start, allowed) = (Instant::now(), SECONDS_PER_RUN * (runs * trials.len()) as f64);
    for round in 0..runs {
        // An odd number of times has a middle one.
        if round >= FEWEST_RUNS && round % 2 == 1 && start.elapsed().as_secs_f64() > allowed {
            break;
        }
        for turn in 0..trials.len() {
            let index = (round + turn) % trials.len();
            settle_heap();
            times[index].push(trials[index]());
        }
    }
    times.into_iter().map(median).collect()
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// glibc merges freed small blocks at the next large request. Making one now keeps a library
/// from paying for the tree that the one before it freed.
fn settle_heap() {
    drop(black_box(Vec::<u8>::with_capacity(1 << 20)));
}

/// Stops glibc from returning freed memory, so that no run pays for page faults.
pub fn keep_freed_memory() {
    // SAFETY: these only set the allocator's tuning, before any other thread exists.
    unsafe {
        libc::mallopt(libc::M_MMAP_MAX, 0);
        libc::mallopt(libc::M_TRIM_THRESHOLD, -1);
    }
}

/// The result of `work` and the heap bytes that it holds, reserved capacity included.
pub fn with_heap_held<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let in_use = || {
        // SAFETY: it only reads the allocator's counters.
        let info = unsafe { libc::mallinfo2() };
        info.uordblks + info.hblkhd
    };
    let before = in_use();
    let result = work();
    (result, in_use().saturating_sub(before))
}

/// The most memory that this process has had resident, in MB.
pub fn peak_resident_mb() -> Result<f64> {
    let kibibytes = proc_field("/proc/self/status", "VmHWM")?;
    Ok(kibibytes.trim_end_matches(" kB").parse::<f64>()? * 1024.0 / 1e6)
}

pub fn processor() -> String {
    proc_field("/proc/cpuinfo", "model name").unwrap_or_else(|_| std::env::consts::ARCH.to_owned())
}

fn proc_field(path: &str, name: &str) -> Result<String> {
    let text = std::fs::read_to_string(path)?;
    let field = text.lines().find_map(|line| line.strip_prefix(name)?.split_once(':'));
    Ok(field.with_context(|| format!("no {name} in {path}"))?.1.trim().to_owned())
}
