//! Where a resource is: a path or a URL.

use std::fmt;
use std::io;
use std::path::{Component, Path, PathBuf, Prefix};

use url::Url;

use super::file_url::{HAS_FILES, file_path, file_url};
use crate::error::{DOMError, DOMLocator, ErrorKind};

const NO_FILES: &str = "this target has no files; use a string, bytes or a stream";

/// A system identifier, resolved.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Address(Place);

#[derive(Clone, PartialEq, Eq)]
enum Place {
    Path(PathBuf),
    Url(Url),
}

/// How to reach an [`Address`].
pub(super) enum Route<'a> {
    File(&'a Path),
    #[cfg(feature = "http")]
    Http(&'a Url),
}

impl Address {
    /// Without a base, `system_id` is a URL or else a path taken literally.
    /// With one (a URL or a path), it is a URI reference.
    pub(crate) fn parse(system_id: &str, base: Option<&str>) -> Result<Self, DOMError> {
        let url = match base {
            _ if has_drive_letter(system_id) => return Ok(Self::from_path(Path::new(system_id))),
            Some(base) => Url::options().base_url(base_url(base).as_ref()).parse(system_id),
            None if is_url(system_id) => Url::parse(system_id),
            None => return Ok(Self::from_path(Path::new(system_id))),
        };
        url.map(Self::from_url).map_err(|cause| {
            let system_id = without_password(system_id);
            let against = base.map(|base| format!(" against {}", without_password(base)));
            let against = against.unwrap_or_default();
            let message = format!("cannot resolve the URI {system_id:?}{against}: {cause}");
            DOMError::fatal(ErrorKind::Io, "invalid-uri", message)
                .caused_by(cause)
                .at(DOMLocator::default().in_resource(Some(&system_id)))
        })
    }

    pub(crate) fn from_path(path: &Path) -> Self {
        Self(Place::Path(path.to_owned()))
    }

    fn from_url(url: Url) -> Self {
        Self(file_path(&url).map_or(Place::Url(url), Place::Path))
    }

    /// The absolute URL.
    pub(crate) fn to_uri(&self) -> String {
        match &self.0 {
            Place::Path(path) => file_url(path).map_or_else(|| self.to_string(), String::from),
            Place::Url(url) => url.to_string(),
        }
    }

    /// Whether it is a file that can be opened without naming another host.
    pub(crate) fn is_local(&self) -> bool {
        matches!(&self.0, Place::Path(path) if !names_a_host(path))
    }

    pub(super) fn into_local_path(self) -> Option<PathBuf> {
        let is_local = self.is_local();
        match self.0 {
            Place::Path(path) if is_local => Some(path),
            _ => None,
        }
    }

    /// `verb` is "read" or "write".
    pub(super) fn route(&self, verb: &str) -> Result<Route<'_>, DOMError> {
        let reason = match &self.0 {
            Place::Path(path) if HAS_FILES => return Ok(Route::File(path)),
            Place::Path(_) => NO_FILES.to_owned(),
            Place::Url(url) => match url.scheme() {
                #[cfg(feature = "http")]
                "http" | "https" => return Ok(Route::Http(url)),
                #[cfg(not(feature = "http"))]
                "http" | "https" => "domls was built without its `http` feature".to_owned(),
                "file" if !HAS_FILES => NO_FILES.to_owned(),
                "file" => "the URL names another host; a local file is file:///path".to_owned(),
                scheme => format!("{scheme}: URLs are not supported, only file:, http: and https:"),
            },
        };
        Err(self.failure(verb, io::Error::new(io::ErrorKind::Unsupported, reason)))
    }

    /// The error for a failure to read or write here.
    pub(super) fn failure(&self, verb: &str, cause: io::Error) -> DOMError {
        let shown = self.to_string();
        DOMError::io(format_args!("cannot {verb} {shown}"), cause)
            .at(DOMLocator::default().in_resource(Some(&shown)))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Place::Path(path) => path.display().fmt(f),
            Place::Url(url) => without_password(url.as_str()).fmt(f),
        }
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Address").field(&self.to_string()).finish()
    }
}

/// A URI as it may be shown. Messages end up in logs, where a password does not belong.
pub(crate) fn without_password(uri: &str) -> String {
    let Some((before, after)) = uri.rsplit_once('@') else { return uri.to_owned() };
    match Url::parse(uri) {
        Ok(url) if url.password().is_none() => uri.to_owned(),
        Ok(mut url) => {
            let _ = url.set_password(None);
            url.into()
        }
        // It may be malformed just because a password holds a `/` or a `#`.
        Err(_) => match before.split_once("://") {
            Some((scheme, login)) => {
                format!("{scheme}://{}@{after}", login.split(':').next().unwrap_or_default())
            }
            None => uri.to_owned(),
        },
    }
}

/// The absolute URI that `reference` stands for, as XML Base resolves it.
pub(crate) fn resolve_uri(reference: &str, base: Option<&str>) -> Option<String> {
    let base = base.and_then(|base| match Url::parse(base) {
        Ok(url) if !has_drive_letter(base) => Some(url),
        _ => file_url(Path::new(base)),
    });
    Url::options().base_url(base.as_ref()).parse(reference).ok().map(String::from)
}

/// A colon is legal in a file name, so only `file:` and `scheme://` make a URL.
fn is_url(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, rest)| {
        let is_scheme = scheme.len() > 1
            && scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
        is_scheme && (rest.starts_with("//") || scheme.eq_ignore_ascii_case("file"))
    })
}

fn has_drive_letter(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

fn base_url(base: &str) -> Option<Url> {
    if is_url(base) { Url::parse(base).ok() } else { file_url(Path::new(base)) }
}

/// Whether `path` is a UNC path or a device, or would be one on Windows.
fn names_a_host(path: &Path) -> bool {
    match path.components().next() {
        Some(Component::Prefix(prefix)) => {
            !matches!(prefix.kind(), Prefix::Disk(_) | Prefix::VerbatimDisk(_))
        }
        _ => matches!(path.as_os_str().as_encoded_bytes(), [b'/' | b'\\', b'/' | b'\\', ..]),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn parse(system_id: &str, base: Option<&str>) -> Address {
        Address::parse(system_id, base).unwrap()
    }

    #[test]
    fn a_path_without_a_base_is_taken_literally() {
        for path in ["a b%20#1?.xml", "notes:2.xml", "C:\\d\\a.xml", "../\u{e9}.xml"] {
            assert_eq!(parse(path, None), Address::from_path(Path::new(path)));
        }
        assert_eq!(parse("/d/a b%#\u{e9}", None).to_uri(), "file:///d/a%20b%25%23%C3%A9");
    }

    #[test]
    fn a_reference_is_resolved_against_a_path_or_a_url() {
        let cases = [
            ("a%20b.dtd", "/d#1/in.xml", "/d#1/a b.dtd"),
            ("../a.dtd", "/d/e/../f/in.xml", "/d/a.dtd"),
            ("a.dtd", "/d/", "/d/a.dtd"),
            ("\u{e9}.dtd", "file://localhost/d%20e/in.xml", "/d e/\u{e9}.dtd"),
            ("/a.dtd", "http://example.org/d/in.xml", "http://example.org/a.dtd"),
        ];
        for (reference, base, resolved) in cases {
            assert_eq!(parse(reference, Some(base)).to_string(), resolved);
        }
        assert_eq!(Address::parse("a", Some("http://")).unwrap_err().error_type(), "invalid-uri");
    }

    #[test]
    fn an_address_on_another_host_is_not_local() {
        assert!(parse("a.dtd", Some("in.xml")).is_local());
        for remote in ["file://host/a", "//host/a", "\\\\host\\a", "http://host/a", "ftp://host/a"]
        {
            assert!(!parse(remote, None).is_local(), "{remote}");
            assert!(!parse(remote, Some("/d/in.xml")).is_local(), "{remote}");
        }
    }

    #[test]
    fn a_password_is_not_shown() {
        assert_eq!(parse("http://me:pw@host/a", None).to_string(), "http://me@host/a");
        assert_eq!(without_password("http://me:p/w@host/a"), "http://me@host/a");
        assert_eq!(without_password("http://host/a:b@c"), "http://host/a:b@c");
    }

    #[test]
    fn xml_base_needs_an_absolute_result() {
        assert_eq!(resolve_uri("b/", Some("http://h/a/x")).as_deref(), Some("http://h/a/b/"));
        assert_eq!(resolve_uri("urn:x", None).as_deref(), Some("urn:x"));
        assert_eq!(resolve_uri("b", Some("urn:x")), None);
        assert_eq!(resolve_uri("b", None), None);
    }
}
