use crate::error::SharedErrorHandler;
use crate::resource::SharedResourceResolver;

/// The value of a parameter that is reached by name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParameterValue<'h> {
    /// No value. Setting it restores the default.
    Null,
    /// A switch.
    Bool(bool),
    /// A count or a size.
    Number(u64),
    /// A string, or the name of one of several choices.
    Text(String),
    /// The value of `error-handler`.
    ErrorHandler(SharedErrorHandler<'h>),
    /// The value of `resource-resolver`.
    ResourceResolver(SharedResourceResolver<'h>),
}

impl ParameterValue<'_> {
    /// The value, if it is a switch.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = *self { Some(value) } else { None }
    }

    /// The value, if it is a number.
    pub fn as_number(&self) -> Option<u64> {
        if let Self::Number(value) = *self { Some(value) } else { None }
    }

    /// The value, if it is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(value) = self { Some(value) } else { None }
    }
}

macro_rules! conversions {
    ($($source:ty => $variant:ident,)*) => {$(
        impl<'h> From<$source> for ParameterValue<'h> {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    bool => Bool,
    u64 => Number,
    &str => Text,
    &String => Text,
    String => Text,
    SharedErrorHandler<'h> => ErrorHandler,
    SharedResourceResolver<'h> => ResourceResolver,
}
