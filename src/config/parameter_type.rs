use super::ParameterValue;

/// A type that a [`ParameterKey`](crate::ParameterKey) can have. It cannot be implemented
/// outside this crate.
pub trait ParameterType: sealed::Sealed {
    /// What is passed and returned: the type itself, or `&str` for `str`.
    type Value<'a>: Into<ParameterValue<'static>>;

    #[doc(hidden)]
    fn read(stored: sealed::Stored<'_>) -> Self::Value<'_>;
}

pub(super) mod sealed {
    pub trait Sealed {}

    /// A value as the configuration holds it; the fields of other types are zero or empty.
    #[derive(Clone, Copy, Debug, Default)]
    pub struct Stored<'a> {
        pub switch: bool,
        pub number: u64,
        pub text: &'a str,
    }
}

macro_rules! plain_types {
    ($($type:ty, $value:ty, $field:ident;)*) => {$(
        impl sealed::Sealed for $type {}

        impl ParameterType for $type {
            type Value<'a> = $value;

            #[inline]
            fn read(stored: sealed::Stored<'_>) -> Self::Value<'_> {
                stored.$field
            }
        }
    )*};
}

plain_types! {
    bool, bool, switch;
    u64, u64, number;
    str, &'a str, text;
}
