//! Gives a source's names the schema's numbers, looking at the text of each only once.

use crate::event::{Context, Source};
use crate::text::NameId;
use crate::validate::schema::names::{Name, Symbol, Symbols};

#[derive(Debug, Default)]
pub(super) struct Translation {
    /// By the source's ids for names.
    names: Vec<Option<Name>>,
    /// By the source's atoms.
    namespaces: Vec<Option<Symbol>>,
    epoch: u64,
}

impl Translation {
    /// Starts afresh if the source's ids have changed their meaning.
    #[inline(always)]
    pub(super) fn keep_up_with(&mut self, epoch: u64) {
        if self.epoch != epoch {
            *self = Self { epoch, ..Self::default() };
        }
    }

    #[inline(always)]
    pub(super) fn name<S: Source>(
        &mut self,
        symbols: &Symbols,
        cx: &Context<S>,
        id: NameId,
        is_element: bool,
    ) -> Name {
        match self.names.get(id.index()) {
            Some(&Some(name)) => name,
            _ => self.look_up(symbols, cx, id, is_element),
        }
    }

    #[inline(never)]
    fn look_up<S: Source>(
        &mut self,
        symbols: &Symbols,
        cx: &Context<S>,
        id: NameId,
        is_element: bool,
    ) -> Name {
        let (names, record) = (cx.names(), cx.names().record(id));
        if record.level_1 {
            let (namespace, local) = spelled(cx, id, is_element);
            return symbols.find(namespace, local);
        }
        let namespace = *slot(&mut self.namespaces, record.namespace.index())
            .get_or_insert_with(|| symbols.symbol(names.text(record.namespace)));
        let name = Name { namespace, local: symbols.symbol(names.text(record.local)) };
        *slot(&mut self.names, id.index()) = Some(name);
        name
    }
}

#[inline]
fn slot<T: Clone>(table: &mut Vec<Option<T>>, index: usize) -> &mut Option<T> {
    if index >= table.len() {
        table.resize(2 * index + 64, None);
    }
    &mut table[index]
}

/// The namespace and the local part of a name. One that was made without namespaces is read as a
/// parser would read it.
pub(super) fn spelled<S: Source>(cx: &Context<S>, name: NameId, is_element: bool) -> (&str, &str) {
    let names = cx.names();
    if !names.record(name).level_1 {
        return (names.namespace(name), names.local(name));
    }
    let qualified = names.qualified(name);
    match qualified.split_once(':') {
        None if !is_element => ("", qualified),
        None => (cx.scope.resolve(names, "").unwrap_or_default(), qualified),
        Some((prefix, local)) => {
            cx.scope.resolve(names, prefix).map_or(("", qualified), |it| (it, local))
        }
    }
}
