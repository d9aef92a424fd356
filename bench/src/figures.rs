//! Measuring one row on all inputs, and the means and ratios that follow.

use anyhow::Result;

use crate::inputs::{Group, Input};
use crate::jobs::Job;
use crate::measure::{medians, trial};
use crate::peers::Peer;
use crate::rows::Row;
use crate::{heap, tenfold};

/// A peer's figure; `None` if it lacks the feature, an error if its result was wrong.
pub type Cell = Option<Result<f64>>;

pub struct Figures<'a> {
    pub row: Row,
    /// The first is domls, and the second is the row's rival if it has one.
    pub peers: Vec<Peer>,
    pub lines: Vec<Line<'a>>,
}

/// A cell for each peer, on one input.
pub struct Line<'a> {
    pub input: &'a Input,
    pub cells: Vec<Cell>,
}

impl<'a> Figures<'a> {
    pub fn measure(row: Row, inputs: &'a [Input], wanted: &[Peer], runs: usize) -> Self {
        let peers = row.peers(wanted);
        let lines =
            inputs.iter().map(|input| Line { input, cells: cells(row, input, &peers, runs) });
        Self { row, lines: lines.collect(), peers }
    }

    pub fn groups(&self) -> Vec<Group> {
        let mut groups: Vec<_> = self.lines.iter().map(|line| line.input.group).collect();
        groups.dedup();
        groups
    }

    pub fn lines_of(&self, group: Group) -> impl Iterator<Item = &Line<'a>> {
        self.lines.iter().filter(move |line| line.input.group == group)
    }

    /// The geometric mean, if `peer` has a figure for every input of the group.
    pub fn mean(&self, peer: Peer, group: Group) -> Option<f64> {
        let column = self.peers.iter().position(|&other| other == peer)?;
        geometric_mean(self.lines_of(group).map(|line| line.figure(column)))
    }

    /// Our figure over the rival's, if both results were right.
    pub fn ratio(&self, line: &Line) -> Option<f64> {
        let divisor = if self.row.rival().is_some() { line.figure(1)? } else { 1.0 };
        Some(line.figure(0)? / divisor)
    }

    pub fn mean_ratio(&self, group: Group) -> Option<f64> {
        geometric_mean(self.lines_of(group).map(|line| self.ratio(line)))
    }

    pub fn worst_ratio(&self) -> Option<(f64, &Input)> {
        let ratios = self.lines.iter().filter_map(|line| Some((self.ratio(line)?, line.input)));
        let by_ratio = |a: &(f64, _), b: &(f64, _)| a.0.total_cmp(&b.0);
        if self.row.is_cost() { ratios.max_by(by_ratio) } else { ratios.min_by(by_ratio) }
    }

    pub fn domls_was_wrong(&self) -> bool {
        self.lines.iter().any(|line| matches!(line.cells[0], Some(Err(_))))
    }

    /// A description of each wrong result.
    pub fn faults(&self) -> impl Iterator<Item = String> {
        self.lines.iter().flat_map(move |line| {
            line.cells.iter().zip(&self.peers).filter_map(move |(cell, peer)| {
                let (error, title) = (cell.as_ref()?.as_ref().err()?, self.row.title());
                Some(format!("{title}, {} on {}: {error:#}", peer.name(), line.input.name))
            })
        })
    }
}

impl Line<'_> {
    fn figure(&self, column: usize) -> Option<f64> {
        self.cells[column].as_ref()?.as_ref().ok().copied()
    }
}

fn cells(row: Row, input: &Input, peers: &[Peer], runs: usize) -> Vec<Cell> {
    match row {
        Row::Heap => peers.iter().map(|&peer| Some(heap::per_input_byte(peer, input))).collect(),
        Row::TenfoldTime => vec![Some(tenfold::time_ratio(input, runs))],
        Row::TenfoldHeap => vec![Some(tenfold::heap_ratio(input))],
        _ => speeds(row, input, peers, runs),
    }
}

/// Megabytes of input a second. Only work with a right result is timed.
fn speeds(row: Row, input: &Input, peers: &[Peer], runs: usize) -> Vec<Cell> {
    let verified_job = |&peer| {
        let job = Job::prepare(row, peer, input).transpose()?;
        Some(job.and_then(|job| (job.verify)().map(|()| job)))
    };
    let jobs: Vec<_> = peers.iter().map(verified_job).collect();
    let trials = jobs.iter().flatten().flatten().map(|job| trial(input.repeats(), &job.run));
    let mut times = medians(&trials.collect::<Vec<_>>(), runs).into_iter();
    let mut speed = |_| input.megabytes() / times.next().expect("one median for each trial");
    jobs.into_iter().map(|job| Some(job?.map(&mut speed))).collect()
}

/// `None` if any value is missing.
fn geometric_mean(values: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let logarithms: Vec<_> = values.map(|value| value.map(f64::ln)).collect::<Option<_>>()?;
    Some((logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}
