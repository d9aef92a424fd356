//! Errors and warnings as they appear on standard error.

use std::fmt::Display;
use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet, Title};
use domls::{DOMError, DOMLocator, PathError, Severity};

use crate::{hints, progress};

#[derive(Default)]
pub struct Diagnostic {
    is_warning: bool,
    message: String,
    error_type: Option<&'static str>,
    spot: Spot,
    related: Option<Spot>,
    help: Vec<String>,
}

/// As much as is known of a place.
#[derive(Default)]
struct Spot {
    file: Option<String>,
    line_and_column: Option<(usize, usize)>,
    /// A line, and the byte index in it for the caret.
    excerpt: Option<(String, usize)>,
}

impl Diagnostic {
    pub fn error(message: impl Display) -> Self {
        Self { message: message.to_string(), ..Self::default() }
    }

    pub fn warning(message: impl Display) -> Self {
        Self { is_warning: true, ..Self::error(message) }
    }

    pub fn of(error: &DOMError, is_saving: bool) -> Self {
        let mut spot = Spot::from(error.location());
        // An I/O message names its file already.
        if error.io_error().is_some() && spot.line_and_column.is_none() {
            spot.file = None;
        }
        Self {
            is_warning: error.severity() == Severity::Warning,
            message: error.message().to_owned(),
            error_type: Some(error.error_type()),
            spot,
            related: error.related_location().map(Spot::from),
            help: hints::for_error(error, is_saving),
        }
    }

    pub fn of_path(error: &PathError) -> Self {
        let message = format!("in the path, at column {}: {}", error.column(), error.message());
        let spot =
            Spot { excerpt: Some((error.path().to_owned(), error.offset())), ..Spot::default() };
        Self { spot, ..Self::error(message) }.with_help(hints::for_path(error))
    }

    pub fn with_help(mut self, help: Option<String>) -> Self {
        self.help.extend(help);
        self
    }

    pub fn in_file(mut self, name: impl Display) -> Self {
        let name = name.to_string();
        // Such an excerpt is of a path, and is no place in the file.
        if self.spot.excerpt.is_some() && self.spot.line_and_column.is_none() {
            self.message = format!("for {name}, {}", self.message);
        } else if self.spot.line_and_column.is_some() || !self.message.contains(&format!(" {name}"))
        {
            self.spot.file.get_or_insert(name);
        }
        self
    }

    pub fn print(&self) {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut title = level.clone().primary_title(&self.message);
        if let Some(error_type) = self.error_type {
            title = title.id(error_type);
        }
        let mut groups = self.spot.groups(title, level, &self.help);
        if let Some(related) = &self.related {
            groups.extend(related.groups(
                Level::NOTE.secondary_title("see also"),
                Level::NOTE,
                &[],
            ));
        }
        let text = Renderer::styled().render(&groups);
        // With standard error gone there is nowhere left to complain.
        let _ = progress::suspend(|| writeln!(anstream::stderr().lock(), "{text}"));
    }
}

impl From<&DOMLocator> for Spot {
    fn from(place: &DOMLocator) -> Self {
        let position = place.line().zip(place.column());
        Self {
            file: place.uri().map(str::to_owned),
            line_and_column: position.map(|(line, column)| (line as usize, column as usize)),
            excerpt: place.excerpt().map(|(line, index)| (line.to_owned(), index)),
        }
    }
}

impl Spot {
    fn groups<'a>(
        &'a self,
        title: Title<'a>,
        level: Level<'a>,
        help: &'a [String],
    ) -> Vec<Group<'a>> {
        let help = help.iter().map(|help| Level::HELP.message(help));
        let origin = self.file.as_ref().map(|file| match self.line_and_column {
            Some((line, column)) => Origin::path(file).line(line).char_column(column),
            None => Origin::path(file),
        });
        let Some((text, index)) = self.excerpt.as_ref().filter(|(text, _)| !text.is_empty()) else {
            return vec![title.elements(origin).elements(help)];
        };
        let (before, after) = text.split_at(*index);
        let caret = *index..index + after.chars().next().map_or(0, char::len_utf8);
        let snippet = Snippet::source(text)
            .line_numbering(self.line_and_column.is_some())
            .line_start(self.line_and_column.map_or(1, |(line, _)| line))
            .annotation(AnnotationKind::Primary.span(caret));
        // A snippet counts the column in its own text, which is wrong if that was clipped.
        if self.line_and_column.is_some_and(|(_, column)| column != before.chars().count() + 1) {
            vec![title.elements(origin), Group::with_level(level).element(snippet).elements(help)]
        } else {
            vec![title.element(snippet.path(self.file.as_deref())).elements(help)]
        }
    }
}

/// An error handler that prints warnings, and lets the first error end the work.
pub fn print_warnings(is_saving: bool) -> impl Fn(&DOMError) -> bool {
    move |error| {
        let is_warning = error.severity() == Severity::Warning;
        if is_warning {
            Diagnostic::of(error, is_saving).print();
        }
        is_warning
    }
}
