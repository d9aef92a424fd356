//! The normal forms in which identifiers are compared (section 6).

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

const URN_PREFIX: &str = "urn:publicid:";

/// What each piece of a URN stands for in a public identifier (section 6.4).
const URN_SPELLINGS: [(&str, &str); 11] = [
    ("+", " "),
    (":", "//"),
    (";", "::"),
    ("%2B", "+"),
    ("%3A", ":"),
    ("%2F", "/"),
    ("%3B", ";"),
    ("%27", "'"),
    ("%3F", "?"),
    ("%23", "#"),
    ("%25", "%"),
];

const NOT_IN_URIS: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Section 6.2.
pub(super) fn normal_public_id(id: &str) -> String {
    id.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// Section 6.3, for system identifiers and URIs.
pub(super) fn normal_uri(uri: &str) -> String {
    utf8_percent_encode(uri, NOT_IN_URIS).to_string()
}

/// The public identifier that a `urn:publicid:` stands for; `None` for any other text.
pub(super) fn unwrap_urn(urn: &str) -> Option<String> {
    let mut rest = without_prefix(urn, URN_PREFIX)?;
    let mut id = String::new();
    while let Some(character) = rest.chars().next() {
        let spelled = URN_SPELLINGS
            .iter()
            .find_map(|(spelling, meaning)| Some((without_prefix(rest, spelling)?, meaning)));
        if let Some((after, meaning)) = spelled {
            id.push_str(meaning);
            rest = after;
        } else {
            id.push(character);
            rest = &rest[character.len_utf8()..];
        }
    }
    Some(normal_public_id(&id))
}

fn without_prefix<'t>(text: &'t str, prefix: &str) -> Option<&'t str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}
