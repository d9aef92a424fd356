//! AVX2, which is detected at run time.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::search::find_with;
use super::vector::{ByteClass, Vector};
use super::x86::impl_vector;

/// `None` if the processor lacks AVX2.
#[inline]
pub(super) fn find_with_avx2<C: ByteClass>(bytes: &[u8], from: usize) -> Option<usize> {
    #[target_feature(enable = "avx2")]
    fn find<C: ByteClass>(bytes: &[u8], from: usize) -> usize {
        find_with::<Avx2, C>(bytes, from)
    }
    // SAFETY: the processor has just been found to have AVX2.
    is_x86_feature_detected!("avx2").then(|| unsafe { find::<C>(bytes, from) })
}

/// Private to this module, whose only use of it comes after the detection in `find_with_avx2`.
#[derive(Clone, Copy)]
struct Avx2(__m256i);

impl_vector! {
    Avx2, 32, _mm256_loadu_si256, _mm256_set1_epi8, _mm256_cmpeq_epi8, _mm256_sub_epi8,
    _mm256_min_epu8, _mm256_or_si256, _mm256_andnot_si256, _mm256_movemask_epi8
}
