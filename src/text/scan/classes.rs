use super::vector::{ByteClass, Vector};

macro_rules! byte_classes {
    ($($(#[$doc:meta])* $name:ident = |$bytes:ident| $test:expr;)*) => {$(
        $(#[$doc])*
        pub(crate) struct $name;

        impl ByteClass for $name {
            #[inline(always)]
            fn test<V: Vector>($bytes: V) -> V {
                $test
            }
        }
    )*};
}

#[inline(always)]
fn markup<V: Vector>(bytes: V) -> V {
    bytes.equals(b'<').or(bytes.equals(b'>')).or(bytes.equals(b'&'))
}

#[inline(always)]
fn controls<V: Vector>(bytes: V) -> V {
    bytes.within(0, 0x1F)
}

/// The first byte of U+F000 to U+FFFF, among which U+FFFE and U+FFFF are not characters.
#[inline(always)]
fn end_of_plane<V: Vector>(bytes: V) -> V {
    bytes.equals(0xEF)
}

#[inline(always)]
fn illegal_suspects<V: Vector>(bytes: V) -> V {
    let layout = bytes.within(b'\t', b'\n').or(bytes.equals(b'\r'));
    controls(bytes).without(layout).or(end_of_plane(bytes))
}

byte_classes! {
    /// What ends a run of text that needs neither unescaping nor, later, escaping.
    TextStop = |bytes| markup(bytes).or(bytes.equals(b'\r'));
    /// The same for a value between double quotes.
    DoubleQuotedStop = |bytes| markup(bytes).or(controls(bytes)).or(bytes.equals(b'"'));
    /// The same for a value between single quotes.
    SingleQuotedStop = |bytes| DoubleQuotedStop::test(bytes).or(bytes.equals(b'\''));
    /// What follows a name in a well-formed tag.
    NameStop = |bytes| bytes.within(0, b' ').or(bytes.equals(b'/')).or(bytes.within(b'=', b'>'));
    /// Anything but production 3, `S`.
    OtherThanSpace = |bytes| {
        let space = bytes.within(b'\t', b'\n').or(bytes.equals(b'\r')).or(bytes.equals(b' '));
        bytes.within(0, 0xFF).without(space)
    };
    /// The same, in text whose control characters have been checked.
    NotSpace = |bytes| bytes.within(b' ' + 1, 0xFF);
    /// The first bytes of whatever XML 1.0 does not allow.
    IllegalIn10 = |bytes| illegal_suspects(bytes);
    /// The first bytes of whatever XML 1.1 does not allow literally.
    IllegalIn11 = |bytes| illegal_suspects(bytes).or(bytes.equals(0x7F)).or(bytes.equals(0xC2));
    /// The first bytes of whatever only a reference can express, in XML 1.0 and a Unicode encoding.
    NotLiteral = |bytes| controls(bytes).without(bytes.within(b'\t', b'\n')).or(end_of_plane(bytes));
    /// The first bytes of whatever XML 1.0 text in a Unicode encoding cannot hold as it is.
    EscapedInText = |bytes| markup(bytes).or(NotLiteral::test(bytes));
    /// The same for a value between double quotes.
    EscapedInValue = |bytes| DoubleQuotedStop::test(bytes).or(end_of_plane(bytes));
    /// The same for any place in a document, and for line feeds, tabs and quotes.
    Escaped = |bytes| SingleQuotedStop::test(bytes).or(end_of_plane(bytes));
    /// The same in any version and encoding.
    EscapedOrNotAscii = |bytes| SingleQuotedStop::test(bytes).or(bytes.within(0x7F, 0xFF));
    /// The first bytes of the characters that normalization form C might change or reorder: all
    /// from U+0300 on, but for basic Cyrillic and the unified ideographs.
    MayNotBeNormalized = |bytes| {
        bytes.within(0xCC, 0xFF).without(bytes.within(0xD0, 0xD1).or(bytes.within(0xE4, 0xE9)))
    };
}
