//! Where a standalone document may be unable to take white space.

use super::store::{Slot, Store};
use crate::event::Dtd;

impl Store {
    /// Whether the first white space in an element could make a valid document invalid.
    ///
    /// A standalone document has none in element content that is declared externally (XML 2.9), and
    /// a part of the DTD that was not read may declare just that. In an element that has white space
    /// already, more or less of it changes nothing.
    #[inline]
    pub(crate) fn may_forbid_first_space(&self, element: Slot, dtd: &Dtd) -> bool {
        let declaration = || dtd.elements.get(self.qualified_name(element));
        self.properties.standalone == Some(true)
            && dtd.has_unread_declarations
            && declaration().is_none_or(|declaration| declaration.content.is_none())
            && !self.children(element).any(|child| self.is_text(child))
    }
}
