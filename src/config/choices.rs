//! The parameters that take one of several named values. The first is the default.

use super::parameter_type::sealed::{Sealed, Stored};
use super::{ParameterType, ParameterValue};

macro_rules! choices {
    ($($(#[$doc:meta])* $name:ident {
        $(#[$first_doc:meta])* $first:ident = $first_text:literal,
        $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)*
    })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $(#[$first_doc])*
            #[default]
            $first,
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            pub(super) const NAMES: &[&str] = &[$first_text, $($text),*];
        }

        impl From<$name> for ParameterValue<'_> {
            fn from(choice: $name) -> Self {
                $name::NAMES[choice as usize].into()
            }
        }

        impl Sealed for $name {}

        impl ParameterType for $name {
            type Value<'a> = Self;

            fn read(stored: Stored<'_>) -> Self {
                match stored.text {
                    $($text => Self::$variant,)*
                    _ => Self::$first,
                }
            }
        }
    )*};
}

choices! {
    /// The language to write.
    OutputMethod {
        /// `xml`
        Xml = "xml",
        /// `html`: the HTML syntax.
        Html = "html",
        /// `xhtml`: XML that an HTML parser reads the same way.
        Xhtml = "xhtml",
    }

    /// How to spell an element without content.
    EmptyElement {
        /// `compact`: `<a/>`
        Compact = "compact",
        /// `spaced`: `<a />`
        Spaced = "spaced",
        /// `expanded`: `<a></a>`
        Expanded = "expanded",
    }

    /// The character around attribute values.
    Quote {
        /// `double`: `a="1"`
        Double = "double",
        /// `single`: `a='1'`
        Single = "single",
    }

    /// What the XML declaration says about `standalone`.
    Standalone {
        /// `keep`: what the document says.
        Keep = "keep",
        /// `yes`
        Yes = "yes",
        /// `no`
        No = "no",
        /// `omit`: nothing.
        Omit = "omit",
    }

    /// What to do with a character that XML cannot hold, such as U+0007 in XML 1.0.
    InvalidCharacters {
        /// `error`: report `wf-invalid-character`.
        Error = "error",
        /// `replace`: write U+FFFD, with a warning.
        Replace = "replace",
        /// `drop`: leave it out, with a warning.
        Drop = "drop",
    }
}
