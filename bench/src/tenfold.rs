//! What ten times the input costs domls, over what the input costs.

use anyhow::{Result, ensure};
use domls::Document;

use crate::heap::held_by_tree;
use crate::inputs::{Input, rewrite};
use crate::measure::{medians, trial};
use crate::peers::{Peer, ours};

pub fn time_ratio(input: &Input, runs: usize) -> Result<f64> {
    let larger = checked_tenfold(input)?;
    let trials = [&input.text, &larger].map(|text| trial(input.repeats(), || load_and_save(text)));
    let times = medians(&trials, runs);
    Ok(times[1] / times[0])
}

pub fn heap_ratio(input: &Input) -> Result<f64> {
    let larger = checked_tenfold(input)?;
    let held = |text| held_by_tree(Peer::Domls, text, input.repeats());
    Ok(held(&larger)? / held(&input.text)?)
}

/// Ten times the input, which must save as ten times the input's checked output.
fn checked_tenfold(input: &Input) -> Result<String> {
    let (larger, saved) = (rewrite::tenfold(&input.text)?, load_and_save(&input.text)?);
    input.reference()?.check_saved(saved.as_bytes())?;
    ensure!(load_and_save(&larger)? == rewrite::tenfold(&saved)?, "the larger output differs");
    Ok(larger)
}

fn load_and_save(text: &str) -> Result<String> {
    ours::save(&Document::from_bytes(text.as_bytes())?)
}
