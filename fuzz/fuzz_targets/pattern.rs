//! No pattern panics or hangs, and a wider pattern matches what it does. The first line is the
//! pattern, and the rest a value.
#![no_main]

use domls::{Document, ErrorKind, Schema};

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

fn compile(pattern: &str) -> Option<Schema> {
    let schema = format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"><simpleType>
        <restriction base="string"><pattern value="{}"/></restriction></simpleType></element></schema>"#,
        escaped(pattern)
    );
    Schema::parse(&schema).ok()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (pattern, value) = text.split_once('\n').unwrap_or((text, ""));
    let Some(schema) = compile(pattern) else { return };
    let Ok(instance) = Document::parse(&format!("<a>{}</a>", escaped(value))) else { return };
    if schema.validate(&instance).is_ok()
        && let Some(wider) = compile(&format!("x|({pattern})?"))
        && let Err(error) = wider.validate(&instance)
    {
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
});
