//! Checking a stream, identity constraints included.

use super::pull::Pull;
use super::xml_reader::XmlReader;
use crate::error::{LSException, Outcome};
use crate::event::{Event, Stage};
use crate::syntax::TextMark;
use crate::validate::{Checker, IdentityConstraint};

impl XmlReader<'_> {
    /// Reads to the end, checking `constraints` besides well-formedness and, if the parameters ask
    /// for it, validity. A violation is an error of the kind
    /// [`Invalid`](crate::ErrorKind::Invalid), as [`IdentityConstraint::check`] describes it.
    /// Returns `false` if there was an error and the handler chose to go on.
    ///
    /// The keys of the open scopes are kept in memory, and so are references that precede their key.
    /// A constraint that picks nothing holds; [`hint`](Self::hint) tells if that looks like a mistake.
    ///
    /// ```
    /// use domls::{IdentityConstraint, KeyFields, XmlReader};
    ///
    /// let ids = IdentityConstraint::unique(KeyFields::new("//user", ["@id"])?);
    /// let mut reader = XmlReader::new("<users>\n<user id='7'/>\n<user id='7'/>\n</users>")?;
    /// assert_eq!(
    ///     reader.check(&[ids]).unwrap_err().to_string(),
    ///     "line 3, column 1: the value \"7\" of `//user (@id)` is not unique; \
    ///      it is first used at line 2, column 1",
    /// );
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    /// A fatal error, and any other that the handler does not go on after.
    pub fn check(&mut self, constraints: &[IdentityConstraint]) -> Result<bool, LSException> {
        let mut checkers: Vec<_> = constraints.iter().map(Checker::new).collect();
        self.pull.insists = false;
        self.pull.check(&mut checkers).map_err(LSException::parse)?;
        self.hint = checkers.iter_mut().find_map(Checker::hint);
        Ok(!self.pull.went_on_after_error())
    }
}

impl Pull<'_> {
    fn check(&mut self, checkers: &mut [Checker<'_, TextMark>]) -> Outcome {
        let mut last_place = None;
        while let Some(item) = self.next()? {
            for checker in &mut *checkers {
                item.send(self.cx_mut(), checker)?;
                self.report_violations(checker)?;
            }
            last_place = Some(item.place);
        }
        let Some(place) = last_place else { return Ok(()) };
        for checker in checkers {
            checker.other(self.cx_mut(), Event::End, place)?;
            self.report_violations(checker)?;
        }
        Ok(())
    }

    fn report_violations(&mut self, checker: &mut Checker<'_, TextMark>) -> Outcome {
        let errors: Vec<_> = checker.take_violations(&self.cx().source).collect();
        errors.into_iter().try_for_each(|error| self.report(error))
    }
}
