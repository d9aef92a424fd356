/// Tells the compiler that the branch it is called in is seldom taken. A chain of stages tests
/// many conditions for each event, and is much faster if the usual case runs straight through.
#[cold]
#[inline]
pub(crate) fn rarely() {}
