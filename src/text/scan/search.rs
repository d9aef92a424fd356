//! The search loop, for vectors of any width.

#[cfg(not(target_arch = "x86_64"))]
pub(super) use super::portable::Portable as Baseline;
use super::vector::{BLOCK, ByteClass, Vector};
#[cfg(target_arch = "x86_64")]
pub(super) use super::x86::Sse2 as Baseline;

#[inline(always)]
pub(super) fn find_with<V: Vector, C: ByteClass>(bytes: &[u8], mut from: usize) -> usize {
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
pub(super) fn find_in_tail<C: ByteClass>(bytes: &[u8], from: usize) -> usize {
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
pub(super) fn load_at<V: Vector>(bytes: &[u8], at: usize) -> Option<V> {
    V::load(slice_at(bytes, at, V::LANES)?)
}

#[inline(always)]
pub(super) fn slice_at(bytes: &[u8], at: usize, len: usize) -> Option<&[u8]> {
    // No offset has the top bit set. Saying so leaves one comparison in place of two.
    let at = at & isize::MAX as usize;
    bytes.get(at..at + len)
}
