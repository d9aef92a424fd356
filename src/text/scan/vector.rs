//! What a scan needs of a processor.

/// The bytes in the baseline vector.
pub(crate) const BLOCK: usize = 16;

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
