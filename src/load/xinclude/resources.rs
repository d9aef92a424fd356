//! Reads what includes name, under the policy for outside access.

use foldhash::HashSet;

use super::budget::Budget;
use super::directive::Parse;
use crate::error::{DOMError, DOMLocator, ErrorKind, Outcome, Reporter};
use crate::resource::{Access, Identity, Loaded, ResourceRequest};
use crate::text::XmlVersion;

/// Whether a fallback may stand in for what failed so. Any other error is fatal.
pub(super) fn is_resource_error(error: &DOMError) -> bool {
    matches!(
        error.error_type(),
        "io-error" | "include-not-allowed" | "unsupported-encoding" | "unsupported-media-type"
    )
}

pub(super) struct Resources<'h> {
    access: Access<'h>,
    /// What has been counted as input.
    counted: HashSet<Identity>,
}

impl<'h> Resources<'h> {
    pub(super) fn new(access: Access<'h>) -> Self {
        Self { access, counted: HashSet::default() }
    }

    pub(super) fn read(
        &mut self,
        request: &ResourceRequest<'_>,
        parse: Parse<'_>,
        budget: &mut Budget,
    ) -> Result<Loaded, DOMError> {
        let href = request.system_id;
        let mut input = self.access.open(request)?.ok_or_else(|| not_allowed(href))?;
        let name = input.name.get_or_insert_with(|| href.to_owned());
        if let Parse::Text { encoding } = parse {
            // Section 4.3. A file has no media type, so its name tells whether XML's rules apply.
            let default = if name.ends_with(".xml") { None } else { Some("UTF-8") };
            input.encoding = input.encoding.or(encoding.or(default).map(str::to_owned));
        }
        let loaded = input.load(Some(self.access.max_resource_bytes))?;
        let len = loaded.resource.text().len();
        if self.counted.insert(Identity::of(loaded.uri.as_deref().unwrap_or(href))) {
            budget.count_input(len);
        }
        budget.charge(len)?;
        Ok(loaded)
    }
}

fn not_allowed(href: &str) -> DOMError {
    let message = format!(
        "{href} may not be read for an include; \
         turn on `allow-local-files`, use a catalog, or turn on `allow-network`"
    );
    DOMError::fatal(ErrorKind::Io, "include-not-allowed", message)
}

/// A missing resource is what a fallback is for, but a forbidden one may be an oversight.
pub(super) fn warn_if_not_allowed(
    error: &DOMError,
    locate: impl FnOnce() -> DOMLocator,
    reporter: &Reporter<'_>,
) -> Outcome {
    if error.error_type() != "include-not-allowed" {
        return Ok(());
    }
    let message = format!("the fallback is used: {}", error.message());
    reporter.report(DOMError::warning(error.error_type(), message).at(locate()))
}

/// Section 4.3: included text must decode, and hold only characters of XML.
pub(super) fn check_text(loaded: &Loaded, version: XmlVersion) -> Outcome {
    let mut characters = loaded.resource.text().char_indices();
    if let Some((offset, character)) = characters.find(|&(_, c)| !version.allows(c)) {
        let code = u32::from(character);
        let message = format!("XML {} cannot hold the character U+{code:04X}", version.as_str());
        let error = DOMError::fatal(ErrorKind::NotWellFormed, "wf-invalid-character", message);
        return Err(error.at(loaded.resource.locate(offset)));
    }
    loaded.decoding_error.clone().map_or(Ok(()), Err)
}
