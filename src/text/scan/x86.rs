//! SSE2, which every x86-64 processor has, and the code that it shares with AVX2.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::vector::Vector;

/// Implements `Vector` for a type whose methods only run where the processor has its instructions.
macro_rules! impl_vector {
    ($name:ident, $lanes:literal, $load:ident, $splat:ident, $equal:ident, $subtract:ident,
     $minimum:ident, $or:ident, $and_not:ident, $top_bits:ident) => {
        impl Vector for $name {
            const LANES: usize = $lanes;

            #[inline(always)]
            fn load(bytes: &[u8]) -> Option<Self> {
                let lanes = bytes.first_chunk::<$lanes>()?;
                // SAFETY: the instruction is available, needs no alignment and reads just `lanes`.
                Some(Self(unsafe { $load(lanes.as_ptr().cast()) }))
            }

            #[inline(always)]
            fn equals(self, byte: u8) -> Self {
                // SAFETY: the instructions are available and touch no memory.
                Self(unsafe { $equal(self.0, $splat(byte as i8)) })
            }

            #[inline(always)]
            fn equals_lanes(self, other: Self) -> Self {
                // SAFETY: the instruction is available and touches no memory.
                Self(unsafe { $equal(self.0, other.0) })
            }

            #[inline(always)]
            fn within(self, low: u8, high: u8) -> Self {
                // SAFETY: the instructions are available and touch no memory.
                Self(unsafe {
                    let above_low = $subtract(self.0, $splat(low as i8));
                    $equal($minimum(above_low, $splat((high - low) as i8)), above_low)
                })
            }

            #[inline(always)]
            fn or(self, other: Self) -> Self {
                // SAFETY: the instruction is available and touches no memory.
                Self(unsafe { $or(self.0, other.0) })
            }

            #[inline(always)]
            fn without(self, other: Self) -> Self {
                // SAFETY: the instruction is available and touches no memory.
                Self(unsafe { $and_not(other.0, self.0) })
            }

            #[inline(always)]
            fn top_bits(self) -> u32 {
                // SAFETY: the instruction is available and touches no memory.
                unsafe { $top_bits(self.0) as u32 }
            }
        }
    };
}
pub(super) use impl_vector;

#[derive(Clone, Copy)]
pub(super) struct Sse2(__m128i);

impl Sse2 {
    /// The little-endian bytes of two words.
    #[inline(always)]
    pub(super) fn from_words(first: u64, second: u64) -> Self {
        // SAFETY: the instruction is available and touches no memory.
        Self(unsafe { _mm_set_epi64x(second as i64, first as i64) })
    }
}

impl_vector! {
    Sse2, 16, _mm_loadu_si128, _mm_set1_epi8, _mm_cmpeq_epi8, _mm_sub_epi8,
    _mm_min_epu8, _mm_or_si128, _mm_andnot_si128, _mm_movemask_epi8
}
