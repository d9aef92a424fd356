//! The doctype of a session, which is checked and written when it ends.

use std::sync::Arc;

use super::names::check_xml_name;
use super::session::{Session, out_of_order};
use super::subset::{INVALID_DOCTYPE, Subset};
use crate::dom::Slot;
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Dtd, Event, ExternalId};
use crate::save::emitter::Settings;
use crate::syntax::Rereader;

impl Session<'_> {
    /// Whether a doctype may come next.
    pub(super) fn takes_doctype(&mut self) -> bool {
        self.dtd.is_none() && self.emitter().takes_doctype()
    }

    pub(super) fn rereader(&self) -> Rereader {
        let Settings { version, namespaces, .. } = self.settings;
        Rereader { version, namespaces, is_standalone: self.cx.source.is_standalone }
    }

    pub(super) fn start_doctype(
        &mut self,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Outcome {
        self.before_content()?;
        check_xml_name(name)?;
        if !self.takes_doctype() {
            return Err(out_of_order(
                "only a document has a doctype: one, before its root element",
            ));
        }
        let id = ExternalId {
            public_id: public_id.map(str::to_owned),
            system_id: system_id.map(str::to_owned),
        };
        self.subset = Some(Box::new(Subset::new(name, id, self.settings)));
        Ok(())
    }

    pub(super) fn declare(&mut self, declare: impl FnOnce(&mut Subset) -> Outcome) -> Outcome {
        let Some(subset) = &mut self.subset else {
            return Err(out_of_order(
                "a declaration belongs between `start_doctype` and `end_doctype`",
            ));
        };
        declare(subset)?;
        subset.faults().report(&self.cx, Slot::NOWHERE)
    }

    pub(super) fn end_doctype(&mut self) -> Outcome {
        let subset =
            self.subset.take().ok_or_else(|| out_of_order("there is no open doctype to end"))?;
        let (name, external_id, text) = subset.finish()?;
        let is_external = external_id.system_id.is_some() || self.settings.overrides_doctype;
        let read = self.rereader().doctype(&text, is_external);
        let read = read
            .map_err(|cause| Rereader::refusal(INVALID_DOCTYPE, "the internal subset", &cause))?;
        if read.internal_subset.as_ref() != Some(&text) {
            let message = "the internal subset would be read back otherwise: it ends early, \
                or has a line end other than a line feed";
            return Err(DOMError::fatal(ErrorKind::NotWellFormed, INVALID_DOCTYPE, message));
        }
        let given = Arc::new(Dtd { name, external_id, ..read.clone() });
        if self.settings.keeps_subset() {
            self.stages.set_output_dtd(Arc::clone(&given));
            self.method().expect_defaults_of(&given);
        }
        self.dtd = Some(Arc::new(read));
        self.send(Event::Doctype(&given))
    }
}
