//! The manual. Start with the [`guide`]; the other pages are for looking things up.

macro_rules! pages {
    ($($name:ident = $file:literal,)*) => {
        pages!(@each [$($name = $file,)*] $($name = $file,)*);
    };
    (@each $all:tt $($name:ident = $file:literal,)*) => {$(
        // The first definition of a link counts, so these overrule those at the foot of the page.
        #[doc = pages!(@links $all)]
        #[doc = include_str!(concat!("../docs/", $file, ".md"))]
        pub mod $name {}
    )*};
    (@links [$($name:ident = $file:literal,)*]) => {
        concat!($("[", $file, "]: crate::manual::", stringify!($name), "\n",)* "\n")
    };
}

pages! {
    architecture = "architecture",
    canonical = "canonical",
    catalogs = "catalogs",
    command_line = "command-line",
    conformance = "conformance",
    departures = "departures",
    editing = "editing",
    encodings = "encodings",
    events = "events",
    files = "files",
    formatting = "formatting",
    guide = "guide",
    html = "html",
    java = "java",
    limits = "limits",
    loading = "loading",
    parameters = "parameters",
    paths = "paths",
    performance = "performance",
    saving = "saving",
    schema = "schema",
    streaming = "streaming",
    tree = "tree",
    xinclude = "xinclude",
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
