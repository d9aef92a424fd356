use super::arrangement::Arrangement;
use super::reload::reloaded;
use super::style::Style;
use super::walk::Walk;
use crate::config::{DOMConfiguration, EmptyElement, Quote, parameter};
use crate::dom::Document;
use crate::error::{DOMException, Error};
use crate::query::XmlPath;

/// Indents a file that people maintain. It changes only white space between markup: every tag,
/// reference and text keeps its spelling, and the file keeps its encoding.
///
/// ```
/// use domls::{Document, Formatter};
///
/// let doc = Document::parse("<menu><tea  name='&#160;' /> <!-- new -->\n<p>Hot <b>tea</b></p></menu>")?;
/// let formatted = Formatter::new().with_indent("\t")?.format(&doc)?;
/// assert_eq!(formatted, b"<menu>\n\t<tea  name='&#160;' /> <!-- new -->\n\t<p>Hot <b>tea</b></p>\n</menu>\n");
/// # Ok::<(), domls::Error>(())
/// ```
///
/// It leaves alone all that is in an element with text or `xml:space="preserve"`, in one that the
/// DTD declares as mixed, and in those that hold text in SVG, XHTML, XLIFF, OpenDocument, DocBook
/// and XSLT. Name any others with [`keeping`](Self::keeping).
#[derive(Clone, Debug, Default)]
pub struct Formatter {
    style: Style,
    keep: Vec<XmlPath>,
}

impl Formatter {
    /// Two spaces for each level, at most one blank line in a row, and lines of any width.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets one level of indentation.
    ///
    /// # Errors
    /// `NOT_SUPPORTED_ERR` if it has anything but spaces and tabs.
    pub fn with_indent(mut self, indent: &str) -> Result<Self, DOMException> {
        DOMConfiguration::for_serializer().set(parameter::INDENT, indent)?;
        self.style.indent = indent.to_owned();
        Ok(self)
    }

    /// Gives each attribute a line in a tag that has several and passes this column. 0 is no limit.
    #[must_use]
    pub fn with_line_width(mut self, width: usize) -> Self {
        self.style.line_width = (width > 0).then_some(width);
        self
    }

    /// Sets the most blank lines to keep in a row.
    #[must_use]
    pub fn with_blank_lines(mut self, most: usize) -> Self {
        self.style.blank_lines = most;
        self
    }

    /// Also puts every attribute's value between these quotes.
    #[must_use]
    pub fn with_quote(mut self, quote: Quote) -> Self {
        self.style.quote = Some(quote);
        self
    }

    /// Also spells every element without content so.
    #[must_use]
    pub fn with_empty_element(mut self, spelling: EmptyElement) -> Self {
        self.style.empty_element = Some(spelling);
        self
    }

    /// Leaves the white space alone in the elements that `path` matches. Any other match stands
    /// for the element that holds it.
    #[must_use]
    pub fn keeping(mut self, path: XmlPath) -> Self {
        self.keep.push(path);
        self
    }

    /// The formatted file, with the encoding and the byte order mark that it was loaded with.
    /// Formatting that again changes nothing.
    ///
    /// # Errors
    /// Those of [`Document::save_preserving`], if the document has been edited or built in code.
    pub fn format(&self, document: &Document) -> Result<Vec<u8>, Error> {
        // Only the first load may have read the external subset.
        let dtd = document.store.dtd().map(|dtd| &**dtd);
        let reloaded = reloaded(document)?;
        let document = reloaded.as_ref().unwrap_or(document);
        let arrangement = Arrangement::new(document, dtd, &self.keep);
        Ok(Walk::new(&document.store, &self.style, arrangement).run().finish()?)
    }

    /// Removes from the tree the white space between markup that [`format`](Self::format) would
    /// replace.
    ///
    /// ```
    /// let mut doc = domls::Document::parse("<a>\n  <p>One <b>two</b> </p>\n</a>")?;
    /// domls::Formatter::new().minify(&mut doc);
    /// assert_eq!(doc.to_string(), "<a><p>One <b>two</b> </p></a>");
    /// # Ok::<(), domls::Error>(())
    /// ```
    pub fn minify(&self, document: &mut Document) {
        let dtd = document.store.dtd().map(|dtd| &**dtd);
        for blank in Arrangement::new(document, dtd, &self.keep).blanks() {
            document.discard(blank);
        }
    }
}
