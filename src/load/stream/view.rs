use super::queue::{Item, Queue};
use crate::error::DOMLocator;
use crate::event::Scope;
use crate::syntax::Resources;
use crate::text::{AttributeRecord, NameId, NameTable, Pool, Value};

/// What gives an item its names, its values and its place.
#[derive(Clone, Copy)]
pub(super) struct View<'r> {
    pub(super) queue: &'r Queue,
    pub(super) pool: &'r Pool,
    pub(super) resources: &'r Resources,
    pub(super) scope: &'r Scope,
}

impl<'r> View<'r> {
    #[inline(always)]
    pub(super) fn names(self) -> &'r NameTable {
        &self.pool.names
    }

    #[inline(always)]
    pub(super) fn text(self, value: Value) -> &'r str {
        self.pool.resolve(self.resources.document().text(), value)
    }

    #[inline(always)]
    pub(super) fn records(self, start: &Item) -> &'r [AttributeRecord] {
        &self.pool.attributes[start.value.span.range()]
    }

    /// The namespace that a prefix, or `None` for the default, stands for.
    pub(super) fn namespace(self, prefix: Option<&str>) -> Option<&'r str> {
        self.scope.resolve(self.names(), prefix.unwrap_or_default())
    }

    #[inline(always)]
    pub(super) fn attributes(
        self,
        start: &Item,
    ) -> impl ExactSizeIterator<Item = (NameId, &'r str)> + Clone + use<'r> {
        let records = self.records(start).iter();
        records.map(move |record| (record.name, self.text(record.value())))
    }

    pub(super) fn locate(self, item: &Item) -> DOMLocator {
        self.resources.locate(item.place)
    }
}
