//! Vector scans for the bytes that matter.
//!
//! Most runs in real XML are a few bytes long, so a scan starts inline on the baseline vector and
//! only a long run pays for the call that picks the widest one.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod classes;
mod portable;
mod search;
#[cfg(test)]
mod tests;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::rarely::rarely;
pub(crate) use classes::*;
use search::{Baseline, find_in_tail, find_with, load_at, slice_at};
use vector::Vector;
pub(crate) use vector::{BLOCK, ByteClass};

/// The blocks that a scan tries before it takes the run for a long one.
const INLINE_BLOCKS: usize = 3;

/// The offset of the first byte of class `C` from `from` on, or else the length of `bytes`.
#[inline(always)]
pub(crate) fn find<C: ByteClass>(bytes: &[u8], mut from: usize) -> usize {
    for _ in 0..INLINE_BLOCKS {
        let Some(block) = load_at::<Baseline>(bytes, from) else {
            rarely();
            return find_in_tail::<C>(bytes, from);
        };
        match C::test(block).top_bits() {
            0 => from += BLOCK,
            hits => return from + hits.trailing_zeros() as usize,
        }
    }
    rarely();
    find_far::<C>(bytes, from)
}

#[inline(never)]
fn find_far<C: ByteClass>(bytes: &[u8], from: usize) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(found) = avx2::find_with_avx2::<C>(bytes, from) {
        return found;
    }
    find_with::<Baseline, C>(bytes, from)
}

/// Whether any byte is of class `C`.
#[inline(always)]
pub(crate) fn contains<C: ByteClass>(bytes: &[u8]) -> bool {
    if bytes.len() > BLOCK {
        return contains_in_blocks::<C>(bytes);
    }
    let [first, last] = cover(bytes);
    C::test(Baseline::from_words(first, last)).top_bits() != 0 && !bytes.is_empty()
}

#[inline(never)]
fn contains_in_blocks<C: ByteClass>(bytes: &[u8]) -> bool {
    let (blocks, _) = bytes.as_chunks();
    if blocks.len() > INLINE_BLOCKS {
        return find_far::<C>(bytes, 0) < bytes.len();
    }
    // The last block overlaps the one before it.
    blocks.iter().chain(bytes.last_chunk()).any(|block| hits::<C>(block) != 0)
}

/// The first and the last eight bytes. Fewer are repeated, so the two words hold all the bytes of
/// a text of up to 16, and no others.
#[inline(always)]
pub(crate) fn cover(bytes: &[u8]) -> [u64; 2] {
    let len = bytes.len();
    if len >= 8 {
        let word = |part: &[u8]| part.first_chunk().map_or(0, |&it| u64::from_le_bytes(it));
        [word(bytes), word(&bytes[len - 8..])]
    } else if len >= 4 {
        let half = |part: &[u8]| part.first_chunk().map_or(0, |&it| u32::from_le_bytes(it));
        [u64::from(half(bytes)) << 32 | u64::from(half(&bytes[len - 4..])); 2]
    } else if len > 0 {
        let half = u32::from_le_bytes([bytes[0], bytes[0], bytes[len / 2], bytes[len - 1]]);
        [u64::from(half) << 32 | u64::from(half); 2]
    } else {
        [0; 2]
    }
}

/// The `N` bytes at `at`.
#[inline(always)]
pub(crate) fn window<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    slice_at(bytes, at, N)?.first_chunk()
}

/// A bit for each byte of `block` that is of class `C`, the first byte lowest.
#[inline(always)]
pub(crate) fn hits<C: ByteClass>(block: &[u8; BLOCK]) -> u32 {
    Baseline::load(block).map_or(0, |block| C::test(block).top_bits())
}

/// How many bytes the two have in common before they first differ.
#[inline(always)]
pub(crate) fn common_len(one: &[u8; 2 * BLOCK], other: &[u8; 2 * BLOCK]) -> usize {
    let same = |at| match (load_at::<Baseline>(one, at), load_at::<Baseline>(other, at)) {
        (Some(one), Some(other)) => one.equals_lanes(other).top_bits(),
        _ => 0,
    };
    (!u64::from(same(0) | same(BLOCK) << BLOCK)).trailing_zeros() as usize
}

#[inline(always)]
pub(crate) fn is_ascii(bytes: &[u8; 2 * BLOCK]) -> bool {
    let halves = load_at::<Baseline>(bytes, 0).zip(load_at::<Baseline>(bytes, BLOCK));
    halves.is_some_and(|(first, second)| first.or(second).top_bits() == 0)
}

/// How many bytes come before the first of class `C`. Most runs end in the first block.
#[inline(always)]
pub(crate) fn run_len<C: ByteClass>(bytes: &[u8; 2 * BLOCK]) -> usize {
    let stops = |block: Option<_>| block.map_or(0, hits::<C>);
    match stops(bytes.first_chunk()) {
        0 => BLOCK + (stops(bytes.last_chunk()) | 1 << BLOCK).trailing_zeros() as usize,
        stops => stops.trailing_zeros() as usize,
    }
}
