//! Runs the Rust examples of the README and the manual as tests.

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme = "../README.md",
    catalogs = "../docs/catalogs.md",
    canonical = "../docs/canonical.md",
    editing = "../docs/editing.md",
    events = "../docs/events.md",
    formatting = "../docs/formatting.md",
    guide = "../docs/guide.md",
    html = "../docs/html.md",
    limits = "../docs/limits.md",
    loading = "../docs/loading.md",
    parameters = "../docs/parameters.md",
    paths = "../docs/paths.md",
    saving = "../docs/saving.md",
    schema = "../docs/schema.md",
    streaming = "../docs/streaming.md",
    tree = "../docs/tree.md",
    xinclude = "../docs/xinclude.md",
}
