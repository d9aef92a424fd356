//! Vector scans for the bytes that matter.
//!
//! Most runs in real XML are a few bytes long, so a scan starts inline on the baseline vector and
//! only a long run pays for the call that picks the widest one.

mod classes;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::rarely::rarely;
pub(crate) use classes::*;
#[cfg(not(target_arch = "x86_64"))]
use portable::Portable as Baseline;
#[cfg(target_arch = "x86_64")]
use x86::Sse2 as Baseline;

/// The bytes in the baseline vector.
pub(crate) const BLOCK: usize = 16;
/// The blocks that a scan tries before it takes the run for a long one.
const INLINE_BLOCKS: usize = 3;

/// Lanes of bytes. Comparisons give 0xFF in the lanes where they hold, and 0 elsewhere.
pub(crate) trait Vector: Copy {
    const LANES: usize;

    /// The first `LANES` bytes, if there are as many.
    fn load(bytes: &[u8]) -> Option<Self>;
    fn equals(self, byte: u8) -> Self;
    fn equals_lanes(self, other: Self) -> Self;
    /// Lanes from `low` to `high`, both included.
    fn within(self, low: u8, high: u8) -> Self;
    fn or(self, other: Self) -> Self;
    fn without(self, other: Self) -> Self;
    /// The top bit of each lane, the first lane lowest.
    fn top_bits(self) -> u32;
}

/// A set of bytes that a scan stops at.
pub(crate) trait ByteClass {
    fn test<V: Vector>(bytes: V) -> V;
}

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
    if let Some(found) = x86::find_with_avx2::<C>(bytes, from) {
        return found;
    }
    find_with::<Baseline, C>(bytes, from)
}

#[inline(always)]
fn find_with<V: Vector, C: ByteClass>(bytes: &[u8], mut from: usize) -> usize {
    while let (Some(first), Some(second)) =
        (load_at::<V>(bytes, from), load_at::<V>(bytes, from + V::LANES))
    {
        let (first, second) = (C::test(first), C::test(second));
        if first.or(second).top_bits() != 0 {
            let hits = u64::from(first.top_bits()) | u64::from(second.top_bits()) << V::LANES;
            return from + hits.trailing_zeros() as usize;
        }
        from += 2 * V::LANES;
    }
    while let Some(block) = load_at::<Baseline>(bytes, from) {
        match C::test(block).top_bits() {
            0 => from += BLOCK,
            hits => return from + hits.trailing_zeros() as usize,
        }
    }
    find_in_tail::<C>(bytes, from)
}

/// For less than a block.
#[inline(never)]
fn find_in_tail<C: ByteClass>(bytes: &[u8], from: usize) -> usize {
    let rest = bytes.get(from..).unwrap_or_default();
    // Two overlapping pieces cover any length without a loop, and the padding's hits are cut off.
    let (first, last, width) =
        match (rest.first_chunk(), rest.last_chunk(), rest.first_chunk(), rest.last_chunk()) {
            (Some(first), Some(last), ..) => {
                (u64::from_le_bytes(*first), u64::from_le_bytes(*last), 8)
            }
            (.., Some(first), Some(last)) => {
                (u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into(), 4)
            }
            _ => (
                rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
                0,
                rest.len(),
            ),
        };
    let (hits, piece) = (C::test(Baseline::from_words(first, last)).top_bits(), (1 << width) - 1);
    let in_last = if width >= 4 { (hits >> 8 & piece) << (rest.len() - width) } else { 0 };
    bytes.len() - rest.len() + (hits & piece | in_last | 1 << rest.len()).trailing_zeros() as usize
}

#[inline(always)]
fn load_at<V: Vector>(bytes: &[u8], at: usize) -> Option<V> {
    V::load(slice_at(bytes, at, V::LANES)?)
}

/// The `N` bytes at `at`.
#[inline(always)]
pub(crate) fn window<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    slice_at(bytes, at, N)?.first_chunk()
}

#[inline(always)]
fn slice_at(bytes: &[u8], at: usize, len: usize) -> Option<&[u8]> {
    // No offset has the top bit set. Saying so leaves one comparison in place of two.
    let at = at & isize::MAX as usize;
    bytes.get(at..at + len)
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

/// How many bytes of white space start `bytes`.
#[inline(always)]
pub(crate) fn leading_space_len(bytes: &[u8; 2 * BLOCK]) -> usize {
    let spaces = |block: Option<_>| block.map_or(0, hits::<Space>);
    (spaces(bytes.first_chunk()) | spaces(bytes.last_chunk()) << BLOCK).trailing_ones() as usize
}
