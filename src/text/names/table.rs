//! The names of one document.

use std::cell::Cell;
use std::sync::{Arc, LazyLock};

use super::layer::Layer;
use super::record::{Atom, NameCount, NameId, NameKey, NameRecord};
use crate::text::chars;
use crate::text::piece::Short;

/// A layer with no more atoms and names is copied rather than added to.
const CHEAP_TO_COPY: usize = 32;

/// Every name of one document. Callers check that a name is an XML `Name` before adding it.
///
/// A clone shares the names so far and keeps what it adds to itself. That is how a save adds
/// names without changing the document or copying its table.
#[derive(Clone, Debug)]
pub(crate) struct NameTable {
    shared: Arc<Layer>,
    added: Option<Box<Layer>>,
    has_unchecked_names: bool,
    is_ascii: bool,
    /// When it is dropped, the thread keeps its names for `recycled`.
    is_recycled: bool,
}

impl Default for NameTable {
    fn default() -> Self {
        static PRESET: LazyLock<NameTable> = LazyLock::new(|| {
            let shared = Arc::default();
            let mut table = NameTable {
                shared,
                added: None,
                has_unchecked_names: false,
                is_ascii: true,
                is_recycled: false,
            };
            for text in Atom::PRESET {
                table.atom(text);
            }
            table.level_1("");
            table
        });
        PRESET.clone()
    }
}

thread_local! {
    static RECYCLED: Cell<Option<NameTable>> = const { Cell::new(None) };
}

impl Drop for NameTable {
    fn drop(&mut self) {
        if self.is_recycled && self.is_worth_keeping() && Arc::strong_count(&self.shared) == 1 {
            let kept =
                Self { shared: Arc::clone(&self.shared), added: None, is_recycled: false, ..*self };
            // A thread that is ending has no use for it.
            let _ = RECYCLED.try_with(|recycled| recycled.set(Some(kept)));
        }
    }
}

impl NameTable {
    /// A table for a document that a program makes. It may know the names of the thread's last
    /// one, which are then found sooner. A name means nothing until a node has it.
    pub(crate) fn recycled() -> Self {
        let mut table = RECYCLED.try_with(Cell::take).ok().flatten().unwrap_or_default();
        table.is_recycled = true;
        table
    }

    /// Whether it is small, and has no names that would slow another document down.
    pub(crate) fn is_worth_keeping(&self) -> bool {
        const LARGEST_FOOTPRINT: usize = 48 * 1024;
        self.is_ascii && self.footprint() <= LARGEST_FOOTPRINT
    }

    #[inline]
    pub(crate) fn find_atom(&self, text: &str) -> Option<Atom> {
        self.shared.find_atom(text).or_else(|| self.added.as_ref()?.find_atom(text))
    }

    #[inline]
    pub(crate) fn atom(&mut self, text: &str) -> Atom {
        self.find_atom(text).unwrap_or_else(|| {
            self.is_ascii &= text.is_ascii();
            self.writable_layer().add_atom(text)
        })
    }

    /// A name without namespaces; also that of a processing instruction, an entity or a doctype.
    #[inline]
    pub(crate) fn level_1(&mut self, name: &str) -> NameId {
        let qualified = self.atom(name);
        self.intern(qualified, Atom::EMPTY, true)
    }

    /// A name in `namespace`, which is empty for none.
    #[inline]
    pub(crate) fn namespaced(&mut self, namespace: &str, qualified: &str) -> NameId {
        let namespace = if namespace.is_empty() { Atom::EMPTY } else { self.atom(namespace) };
        let qualified = self.atom(qualified);
        self.intern(qualified, namespace, false)
    }

    /// A name that is in the table and needs no check: with `None`, a Level 1 name.
    #[inline(always)]
    pub(crate) fn find_checked(&self, namespace: Option<&str>, qualified: &str) -> Option<NameId> {
        let first = self.shared.first_name(qualified, namespace.is_none());
        let Some(namespace) = namespace else { return first.filter(|&name| name != NameId::NONE) };
        let name = first?;
        let record = self.shared.names.get(name.index())?;
        let is_in_namespace = match record.namespace {
            Atom::EMPTY => namespace.is_empty(),
            atom => self.shared.bytes(atom) == namespace.as_bytes(),
        };
        if !is_in_namespace {
            return self.find_namesake(name, namespace);
        }
        record.fits_namespace.then_some(name)
    }

    /// The name that is spelled like `name`, but in `namespace`.
    #[inline(never)]
    fn find_namesake(&self, name: NameId, namespace: &str) -> Option<NameId> {
        let key = NameKey { namespace: self.find_atom(namespace)?, ..self.record(name).key() };
        self.find_name(key).filter(|&namesake| self.record(namesake).fits_namespace)
    }

    #[inline]
    fn find_name(&self, key: NameKey) -> Option<NameId> {
        self.shared.find_name(key).or_else(|| self.added.as_ref()?.find_name(key))
    }

    /// A name like `name`, but spelled `qualified`.
    pub(crate) fn respelled(&mut self, name: NameId, qualified: &str) -> NameId {
        let NameRecord { namespace, level_1, .. } = *self.record(name);
        let qualified = self.atom(qualified);
        self.intern(qualified, namespace, level_1)
    }

    /// A name like `name`, but with another prefix, or with the empty one none.
    pub(crate) fn with_prefix(&mut self, name: NameId, prefix: Atom) -> NameId {
        let colon = if prefix == Atom::EMPTY { "" } else { ":" };
        self.respelled(name, &[self.text(prefix), colon, self.local(name)].concat())
    }

    /// A name spelled like `name`, in another namespace.
    pub(crate) fn with_namespace(&mut self, name: NameId, namespace: Atom) -> NameId {
        self.intern(self.record(name).qualified, namespace, false)
    }

    /// The name of the attribute that declares `prefix`, or with the empty one the default.
    pub(crate) fn declaration_of(&mut self, prefix: Atom) -> NameId {
        let qualified = match prefix {
            Atom::EMPTY => Atom::XMLNS,
            _ => self.atom(&["xmlns:", self.text(prefix)].concat()),
        };
        self.intern(qualified, Atom::XMLNS_NAMESPACE, false)
    }

    /// The name that `name` has in `other`.
    pub(crate) fn import(&mut self, other: &Self, name: NameId) -> NameId {
        let qualified = self.atom(other.qualified(name));
        let namespace = self.atom(other.namespace(name));
        self.intern(qualified, namespace, other.record(name).level_1)
    }

    /// The prefix of a qualified name, and what follows its colon.
    pub(crate) fn split(&mut self, qualified: Atom) -> (Atom, Atom) {
        match self.text(qualified).bytes().position(|byte| byte == b':') {
            None | Some(0) => (Atom::EMPTY, qualified),
            Some(colon) => {
                let text = self.text(qualified).to_owned();
                (self.atom(&text[..colon]), self.atom(&text[colon + 1..]))
            }
        }
    }

    #[inline]
    pub(crate) fn intern(&mut self, qualified: Atom, namespace: Atom, level_1: bool) -> NameId {
        let key = NameKey { qualified, namespace, level_1 };
        self.find_name(key).unwrap_or_else(|| self.add_name(key))
    }

    #[inline(never)]
    fn add_name(&mut self, NameKey { qualified, namespace, level_1 }: NameKey) -> NameId {
        let (prefix, local) = self.split(qualified);
        let has_colon = prefix != Atom::EMPTY || self.text(qualified).starts_with(':');
        let is_irregular = qualified == Atom::XMLNS
            || prefix == Atom::XMLNS
            || (has_colon && namespace == Atom::EMPTY);
        self.has_unchecked_names |= level_1 && is_irregular;
        // The expanded name is the one without a prefix. Without a namespace, the colon counts.
        let unprefixed = if namespace == Atom::EMPTY { qualified } else { local };
        let expanded = if qualified != Atom::EMPTY && (level_1 || unprefixed != qualified) {
            self.intern(unprefixed, namespace, false)
        } else {
            NameId(self.count().names as u32)
        };
        let copy = self.added_text_for(qualified);
        let text = self.text(qualified);
        let is_qualified = !has_colon || chars::has_qname_colons(text);
        let is_unusual =
            prefix != Atom::EMPTY || is_irregular || namespace == Atom::XMLNS_NAMESPACE;
        let fits_namespace = !level_1
            && qualified != Atom::EMPTY
            && is_qualified
            && (!is_unusual || chars::check_namespace_of(text, self.text(namespace)).is_ok());
        let spelling = text.as_bytes();
        let mut head = [0; Short::WINDOW];
        let head_len = spelling.len().min(head.len());
        head[..head_len].copy_from_slice(&spelling[..head_len]);
        let record = NameRecord {
            qualified,
            prefix,
            local,
            namespace,
            expanded,
            level_1,
            is_irregular,
            is_self_contained: !is_irregular
                && matches!(
                    (prefix, namespace),
                    (Atom::EMPTY, Atom::EMPTY) | (Atom::XML, Atom::XML_NAMESPACE)
                ),
            is_qualified,
            fits_namespace,
            head,
            head_len: spelling.len().try_into().unwrap_or(u8::MAX),
            start: 0,
            end: 0,
        };
        self.writable_layer().add_name(record, &copy)
    }

    /// A copy of the atom's text, if the name that it spells may go to another layer than its own.
    fn added_text_for(&self, atom: Atom) -> String {
        let is_shared = Arc::strong_count(&self.shared) > 1 && self.shared.atom(atom).is_some();
        if is_shared { self.text(atom).to_owned() } else { String::new() }
    }

    /// The layer to add to. The shared one is copied once that costs no more than what was added.
    fn writable_layer(&mut self) -> &mut Layer {
        let added_len = self.added.as_ref().map_or(0, |added| added.len());
        if Arc::strong_count(&self.shared) > 1 && self.shared.len() > CHEAP_TO_COPY + 4 * added_len
        {
            return self.added.get_or_insert_with(|| Box::new(self.shared.successor()));
        }
        self.flatten()
    }

    /// Makes the table one layer that is all its own.
    fn flatten(&mut self) -> &mut Layer {
        if Arc::strong_count(&self.shared) > 1 && self.shared.len() <= CHEAP_TO_COPY {
            self.shared = Arc::new(self.shared.roomy_copy());
        }
        let layer = Arc::make_mut(&mut self.shared);
        if let Some(added) = self.added.take() {
            layer.absorb(&added);
        }
        layer
    }

    /// Makes all names equally quick to look up.
    pub(crate) fn settle(&mut self) {
        if self.added.is_some() {
            self.flatten();
        }
    }

    pub(crate) fn count(&self) -> NameCount {
        self.added.as_deref().unwrap_or(&self.shared).end()
    }

    /// Forgets what was added after the table had this count.
    pub(crate) fn truncate(&mut self, count: NameCount) {
        self.flatten().truncate(count);
    }

    #[inline(always)]
    fn layer_and_record(&self, name: NameId) -> (&Layer, &NameRecord) {
        match self.shared.names.get(name.index()) {
            Some(record) => (&self.shared, record),
            None => self.added_record(name),
        }
    }

    #[cold]
    fn added_record(&self, name: NameId) -> (&Layer, &NameRecord) {
        let layer = self.added.as_deref().unwrap_or(&self.shared);
        (layer, layer.name(name))
    }

    /// The records of the first names, by their ids. A clone has them under the same ids.
    pub(crate) fn shared_records(&self) -> &[NameRecord] {
        &self.shared.names
    }

    #[inline(always)]
    pub(crate) fn record(&self, name: NameId) -> &NameRecord {
        self.layer_and_record(name).1
    }

    #[inline]
    pub(crate) fn text(&self, atom: Atom) -> &str {
        let layer = match &self.added {
            Some(added) if atom.index() >= added.start.atoms => added,
            _ => &*self.shared,
        };
        &layer.text[layer.atoms[atom.index() - layer.start.atoms].range.clone()]
    }

    #[inline(always)]
    pub(crate) fn qualified(&self, name: NameId) -> &str {
        let (layer, record) = self.layer_and_record(name);
        &layer.text[record.start..record.end]
    }

    /// The namespace, or the empty string for none.
    #[inline]
    pub(crate) fn namespace(&self, name: NameId) -> &str {
        self.text(self.record(name).namespace)
    }

    /// What stands before the colon, or the empty string.
    #[inline]
    pub(crate) fn prefix(&self, name: NameId) -> &str {
        self.text(self.record(name).prefix)
    }

    /// What follows the prefix and its colon.
    #[inline]
    pub(crate) fn local(&self, name: NameId) -> &str {
        self.text(self.record(name).local)
    }

    /// Whether any Level 1 name has a colon or declares a namespace, which nothing has checked.
    pub(crate) fn has_unchecked_names(&self) -> bool {
        self.has_unchecked_names
    }

    /// Whether all names and namespaces are ASCII, and so normalized and in every encoding.
    #[inline]
    pub(crate) fn is_ascii(&self) -> bool {
        self.is_ascii
    }

    /// Roughly the bytes in use, for a stream to know when to forget names.
    #[inline]
    pub(crate) fn footprint(&self) -> usize {
        let of = |layer: &Layer| layer.text.len() + 64 * layer.len();
        of(&self.shared) + self.added.as_deref().map_or(0, of)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(table: &mut NameTable, stem: &str, count: usize) -> Vec<NameId> {
        let name = |n| (format!("urn:{}", n % 3), format!("p:{stem}{}", n / 2));
        (0..count).map(name).map(|(namespace, name)| table.namespaced(&namespace, &name)).collect()
    }

    #[test]
    fn a_clone_keeps_its_ids_however_much_it_adds() {
        let mut original = NameTable::default();
        let shared = fill(&mut original, "a", 200);
        for count in [1, 10, 500] {
            let mut clone = original.clone();
            let (plain, added) = (clone.level_1("p:a0"), fill(&mut clone, "b", count));
            assert_eq!(
                (fill(&mut clone, "a", 200), fill(&mut clone, "b", count)),
                (shared.clone(), added.clone())
            );
            assert_eq!((clone.qualified(plain), clone.local(added[0])), ("p:a0", "b0"));
        }
        assert_eq!(original.find_atom("b0"), None);
    }

    #[test]
    fn names_share_an_expanded_name_whatever_their_prefix() {
        let mut table = NameTable::default();
        let names = [("urn:1", "p:a"), ("urn:1", "q:a"), ("urn:1", "a"), ("urn:2", "p:a")];
        let [p, q, bare, other] = names.map(|(namespace, name)| {
            let name = table.namespaced(namespace, name);
            table.record(name).expanded
        });
        assert!(p == q && q == bare && bare != other);
    }

    #[test]
    fn truncating_forgets_only_the_later_names() {
        let mut table = NameTable::default();
        let kept = fill(&mut table, "a", 20);
        let (count, footprint) = (table.count(), table.footprint());
        fill(&mut table, "a", 90);
        table.truncate(count);
        assert_eq!((table.footprint(), table.find_atom("p:a30")), (footprint, None));
        assert_eq!(fill(&mut table, "a", 90)[..20], kept);
    }
}
