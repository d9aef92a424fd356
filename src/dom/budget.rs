/// The steps that some work may still take.
#[derive(Debug, Default)]
pub(super) struct Budget(pub(super) usize);

impl Budget {
    /// Takes one step, unless none is left.
    #[inline]
    pub(super) fn step(&mut self) -> Option<()> {
        self.0 = self.0.checked_sub(1)?;
        Some(())
    }
}
