//! The join-URI-References of Canonical XML 1.1. Unlike RFC 3986's, its base may be relative.

/// The parts of a reference, each with its punctuation. The fragment is dropped.
struct Parts<'a> {
    scheme: &'a str,
    authority: &'a str,
    path: &'a str,
    query: &'a str,
}

impl<'a> Parts<'a> {
    fn of(reference: &'a str) -> Self {
        let before = |text: &'a str, end| text.split_at(text.find(end).unwrap_or(text.len()));
        let (rest, query) = before(before(reference, '#').0, '?');
        let colon = rest.find([':', '/']).filter(|&at| at > 0 && rest[at..].starts_with(':'));
        let (scheme, rest) = rest.split_at(colon.map_or(0, |colon| colon + 1));
        let authority_len = rest.strip_prefix("//").map_or(0, |it| 2 + before(it, '/').0.len());
        let (authority, path) = rest.split_at(authority_len);
        Self { scheme, authority, path, query }
    }
}

/// RFC 3986, section 5.2.2.
pub(super) fn join(base: &str, reference: &str) -> String {
    let (base, own) = (Parts::of(base), Parts::of(reference));
    let scheme = if own.scheme.is_empty() { base.scheme } else { own.scheme };
    if !own.scheme.is_empty() || !own.authority.is_empty() {
        return [scheme, own.authority, &remove_dot_segments(own.path), own.query].concat();
    } else if own.path.is_empty() {
        let query = if own.query.is_empty() { base.query } else { own.query };
        return [scheme, base.authority, base.path, query].concat();
    }
    let (folder, last) = base.path.split_at(base.path.rfind('/').map_or(0, |slash| slash + 1));
    let path = if own.path.starts_with('/') {
        own.path.to_owned()
    } else if last == ".." || (base.path.is_empty() && !base.authority.is_empty()) {
        [base.path, "/", own.path].concat()
    } else {
        [folder, own.path].concat()
    };
    [scheme, base.authority, &remove_dot_segments(&path), own.query].concat()
}

/// A relative path keeps the `..` that lead out of it, and a row of slashes becomes one.
fn remove_dot_segments(path: &str) -> String {
    let is_absolute = path.starts_with('/');
    let mut kept = Vec::new();
    for segment in path.split('/') {
        match segment {
            "" | "." => {}
            ".." if kept.last().is_some_and(|&last| last != "..") => _ = kept.pop(),
            ".." if is_absolute => {}
            _ => kept.push(segment),
        }
    }
    if matches!(path.rsplit('/').next(), Some("" | "." | "..")) {
        kept.push("");
    }
    [if is_absolute { "/" } else { "" }, &kept.join("/")].concat()
}
