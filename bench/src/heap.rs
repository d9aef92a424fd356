//! The heap that a loaded tree holds.

use anyhow::Result;

use crate::inputs::Input;
use crate::measure::with_heap_held;
use crate::peers::Peer;

pub fn per_input_byte(peer: Peer, input: &Input) -> Result<f64> {
    // The first load may set up tables that stay for the life of the process.
    input.reference()?.check_element_count(&*peer.load(input.text.as_bytes())?)?;
    Ok(held_by_tree(peer, &input.text, input.repeats())? / input.text.len() as f64)
}

/// The mean over `copies` trees. One small tree would hide in the blocks that glibc keeps at hand.
pub fn held_by_tree(peer: Peer, text: &str, copies: usize) -> Result<f64> {
    let mut trees = Vec::with_capacity(copies);
    let (loaded, held) = with_heap_held(|| {
        (0..copies).try_for_each(|_| peer.load(text.as_bytes()).map(|tree| trees.push(tree)))
    });
    loaded?;
    let borrowed = if peer.borrows_input() { text.len() } else { 0 };
    Ok(held as f64 / copies as f64 + borrowed as f64)
}
