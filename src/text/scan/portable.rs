//! The back end for processors without one of their own, and the safe twin of the others.
#![cfg(any(test, not(target_arch = "x86_64")))]

use super::vector::{BLOCK, Vector};

/// Plain loops over the lanes, which compilers turn into the processor's vector instructions.
#[derive(Clone, Copy)]
pub(super) struct Portable([u8; BLOCK]);

#[cfg(not(target_arch = "x86_64"))]
impl Portable {
    /// The little-endian bytes of two words.
    #[inline(always)]
    pub(super) fn from_words(first: u64, second: u64) -> Self {
        Self((u128::from(second) << 64 | u128::from(first)).to_le_bytes())
    }
}

impl Vector for Portable {
    const LANES: usize = BLOCK;

    #[inline(always)]
    fn load(bytes: &[u8]) -> Option<Self> {
        bytes.first_chunk().copied().map(Self)
    }

    #[inline(always)]
    fn equals(self, byte: u8) -> Self {
        self.within(byte, byte)
    }

    #[inline(always)]
    fn equals_lanes(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| if self.0[lane] == other.0[lane] { 0xFF } else { 0 }))
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> Self {
        Self(self.0.map(|lane| if lane.wrapping_sub(low) <= high - low { 0xFF } else { 0 }))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] | other.0[lane]))
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] & !other.0[lane]))
    }

    #[inline(always)]
    fn top_bits(self) -> u32 {
        // The product moves the top bit of each of eight bytes into the highest byte.
        let gather =
            |half: u64| (half & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081) >> 56;
        let lanes = u128::from_le_bytes(self.0);
        (gather(lanes as u64) | gather((lanes >> 64) as u64) << 8) as u32
    }
}
