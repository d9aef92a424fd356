use super::stage::{Context, Source};
use crate::error::{DOMError, ErrorKind, Outcome, Severity};
use crate::text::AttributeRecord;

/// The errors and warnings of the present event. A stage queues them and goes on with something
/// harmless, so that only the end of an event can fail.
#[derive(Debug)]
pub(crate) struct Faults {
    queue: Vec<DOMError>,
    checks_well_formedness: bool,
}

impl Faults {
    pub(crate) fn new(checks_well_formedness: bool) -> Self {
        Self { queue: Vec::new(), checks_well_formedness }
    }

    /// Queues an error, unless one of its type is: a text full of bad characters is one fault.
    #[cold]
    pub(crate) fn push(&mut self, error: DOMError) {
        let is_like = |queued: &DOMError| {
            (queued.error_type(), queued.severity()) == (error.error_type(), error.severity())
        };
        if !self.queue.iter().any(is_like) {
            self.queue.push(error);
        }
    }

    /// Queues an error if `well-formed` is on, and tells whether it is: the caller then writes
    /// something harmless instead, in case the handler goes on.
    #[cold]
    pub(crate) fn ill_formed(
        &mut self,
        error_type: &'static str,
        message: impl Into<String>,
    ) -> bool {
        if self.checks_well_formedness {
            self.push(DOMError::error(ErrorKind::NotWellFormed, error_type, message));
        }
        self.checks_well_formedness
    }

    /// Queues an error about what an HTML parser would read otherwise, whatever `well-formed` is.
    #[cold]
    pub(crate) fn misread(&mut self, error_type: &'static str, message: impl Into<String>) {
        self.push(DOMError::error(ErrorKind::NotWellFormed, error_type, message));
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.queue.len()
    }

    pub(crate) fn has_error(&self) -> bool {
        self.queue.iter().any(|fault| fault.severity() > Severity::Warning)
    }

    /// Empties the queue, and fails with its first error.
    pub(crate) fn take_error(&mut self) -> Outcome {
        self.queue.drain(..).find(|fault| fault.severity() > Severity::Warning).map_or(Ok(()), Err)
    }

    /// Adds context to the faults after the first `len`.
    #[cold]
    pub(crate) fn note_after(&mut self, len: usize, note: &str) {
        let noted: Vec<_> = self.queue.drain(len..).map(|fault| fault.noting(note)).collect();
        self.queue.extend(noted);
    }

    /// Reports what is queued, all of it at `place`.
    #[inline(always)]
    pub(crate) fn report<S: Source>(&mut self, cx: &Context<S>, place: S::Place) -> Outcome {
        if self.queue.is_empty() { Ok(()) } else { self.report_in(cx, place, None) }
    }

    /// The same, for faults in one attribute of a start tag.
    #[cold]
    pub(crate) fn report_in<S: Source>(
        &mut self,
        cx: &Context<S>,
        place: S::Place,
        attribute: Option<&AttributeRecord>,
    ) -> Outcome {
        self.queue.drain(..).try_for_each(|fault| cx.report_in(fault, place, attribute))
    }
}
