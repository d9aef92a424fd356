//! A selected element, and what its fields have picked.

/// What a field has picked from one element.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "schema"), allow(dead_code))]
pub(crate) enum Picked<V> {
    #[default]
    Nothing,
    Value(V),
    Several,
    /// An element with child elements.
    Complex,
    /// A value that refers to an entity whose text is not known. It equals nothing.
    Unknown,
    /// A node to which a schema gives no simple type.
    Untyped,
    /// An element with `xsi:nil`.
    Nil,
    /// A value that a schema has refused, and has said so.
    Invalid,
}

impl<V> Picked<V> {
    /// Takes note of one more node.
    pub(crate) fn pick(&mut self, node: impl FnOnce() -> Self) {
        *self = match self {
            Self::Nothing => node(),
            _ => Self::Several,
        };
    }

    pub(super) fn value(&self) -> Option<&V> {
        match self {
            Self::Value(value) => Some(value),
            _ => None,
        }
    }
}

/// A selected element. `M` marks a place in the input.
#[derive(Debug)]
pub(crate) struct Target<V, M> {
    pub(crate) depth: usize,
    /// Grows in document order.
    pub(crate) ordinal: u64,
    pub(crate) mark: M,
    /// The open scopes that select it, numbered from the outermost.
    pub(crate) scopes: Vec<usize>,
    pub(crate) fields: Vec<Picked<V>>,
}
