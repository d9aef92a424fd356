//! The namespace bindings in scope.

use crate::text::{Atom, NONE, NameTable, XMLNS_NAMESPACE, rarely};

/// One declaration. The default namespace has the empty prefix.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub(crate) prefix: Atom,
    pub(crate) namespace: Atom,
    /// How many elements were open, with the one that declares it.
    pub(crate) depth: usize,
    /// What the prefix meant before.
    hidden: Meaning,
    /// The next binding outwards of a prefix to the same namespace.
    outer_alias: u32,
}

impl Binding {
    /// Whether it says what holds without it.
    pub(crate) fn is_superfluous(&self) -> bool {
        self.hidden.namespace == self.namespace
    }
}

#[derive(Clone, Copy, Debug)]
struct Meaning {
    namespace: Atom,
    binding: u32,
}

/// What is bound for one atom.
#[derive(Clone, Copy, Debug)]
struct Entry {
    as_prefix: Meaning,
    /// The innermost binding of a prefix to it.
    as_namespace: u32,
}

const UNUSED: Entry =
    Entry { as_prefix: Meaning { namespace: Atom::EMPTY, binding: NONE }, as_namespace: NONE };

/// The bindings as a stack. What is bound before the first element is entered stays for good.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    by_atom: Vec<Entry>,
    bindings: Vec<Binding>,
    depth: usize,
    /// The depth of the innermost binding.
    bound_at: usize,
    /// The bindings whose namespace another prefix has, or had further out.
    aliases: usize,
    revision: u64,
}

impl Default for Scope {
    fn default() -> Self {
        let mut by_atom = vec![UNUSED; 32];
        by_atom[Atom::XML.index()].as_prefix.namespace = Atom::XML_NAMESPACE;
        Self { by_atom, bindings: Vec::new(), depth: 0, bound_at: 0, aliases: 0, revision: 0 }
    }
}

impl Scope {
    /// Starts an element, which `bind` then gives its declarations.
    #[inline(always)]
    pub(crate) fn enter(&mut self) {
        self.depth += 1;
    }

    #[inline(always)]
    pub(crate) fn leave(&mut self) {
        if self.has_local_bindings() {
            rarely();
            self.unbind_innermost();
        }
        self.depth -= 1;
    }

    /// Whether the innermost element declares anything.
    #[inline(always)]
    pub(crate) fn has_local_bindings(&self) -> bool {
        self.bound_at == self.depth
    }

    /// How many elements are open.
    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    /// Grows whenever a binding comes or goes.
    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    /// What `prefix` means; empty for nothing.
    #[inline(always)]
    pub(crate) fn namespace(&self, prefix: Atom) -> Atom {
        self.by_atom.get(prefix.index()).map_or(Atom::EMPTY, |entry| entry.as_prefix.namespace)
    }

    /// The same, for a prefix that is given as text, as in a QName value.
    pub(crate) fn resolve<'n>(&self, names: &'n NameTable, prefix: &str) -> Option<&'n str> {
        match names.find_atom(prefix)? {
            Atom::XMLNS => Some(XMLNS_NAMESPACE),
            prefix if self.namespace(prefix) == Atom::EMPTY => None,
            prefix => Some(names.text(self.namespace(prefix))),
        }
    }

    pub(crate) fn binding_of(&self, prefix: Atom) -> Option<&Binding> {
        self.bindings.get(self.by_atom.get(prefix.index())?.as_prefix.binding as usize)
    }

    /// The innermost prefix that means `namespace`. The default namespace does not count.
    pub(crate) fn prefix_for(&self, namespace: Atom) -> Option<Atom> {
        let at = |index: u32| self.bindings.get(index as usize);
        let innermost = at(self.by_atom.get(namespace.index())?.as_namespace);
        let aliases = std::iter::successors(innermost, |binding| at(binding.outer_alias));
        // Giving up early only costs one more declaration, and keeps hostile nesting linear.
        aliases.take(64).map(|it| it.prefix).find(|&prefix| self.namespace(prefix) == namespace)
    }

    /// Whether two prefixes may mean the same. If not, different names cannot clash.
    #[inline(always)]
    pub(crate) fn has_aliases(&self) -> bool {
        self.aliases > 0
    }

    /// All bindings, the outermost first, with those that later ones hide.
    pub(crate) fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    /// The bindings that no later one hides, the outermost first.
    pub(crate) fn visible(&self) -> impl Iterator<Item = &Binding> {
        let all = self.bindings.iter();
        all.filter(|&it| self.binding_of(it.prefix).is_some_and(|found| std::ptr::eq(found, it)))
    }

    /// The bindings of the innermost element.
    pub(crate) fn local(&self) -> &[Binding] {
        let count = self.bindings.iter().rev().take_while(|it| it.depth == self.depth).count();
        &self.bindings[self.bindings.len() - count..]
    }

    pub(crate) fn bind(&mut self, prefix: Atom, namespace: Atom) {
        let highest = prefix.index().max(namespace.index());
        if self.by_atom.len() <= highest {
            self.by_atom.resize((highest + 1).next_power_of_two(), UNUSED);
        }
        let index = self.bindings.len() as u32;
        let meaning = Meaning { namespace, binding: index };
        let hidden = std::mem::replace(&mut self.by_atom[prefix.index()].as_prefix, meaning);
        let mut binding =
            Binding { prefix, namespace, depth: self.depth, hidden, outer_alias: NONE };
        if prefix != Atom::EMPTY {
            let innermost = &mut self.by_atom[namespace.index()].as_namespace;
            binding.outer_alias = std::mem::replace(innermost, index);
        }
        self.aliases += usize::from(self.is_alias(&binding));
        self.bindings.push(binding);
        self.bound_at = self.depth;
        self.revision += 1;
    }

    fn is_alias(&self, binding: &Binding) -> bool {
        let outer = self.bindings.get(binding.outer_alias as usize);
        outer.is_some_and(|outer| outer.prefix != binding.prefix)
    }

    #[inline(never)]
    fn unbind_innermost(&mut self) {
        while let Some(binding) = self.bindings.pop_if(|binding| binding.depth == self.depth) {
            self.by_atom[binding.prefix.index()].as_prefix = binding.hidden;
            if binding.prefix != Atom::EMPTY {
                self.by_atom[binding.namespace.index()].as_namespace = binding.outer_alias;
            }
            self.aliases -= usize::from(self.is_alias(&binding));
        }
        self.bound_at = self.bindings.last().map_or(0, |binding| binding.depth);
        self.revision += 1;
    }

    /// Changes the bindings to the atoms of another table.
    pub(crate) fn translate(&mut self, from: &NameTable, to: &mut NameTable) {
        let mut scope = Self { revision: self.revision + 1, ..Self::default() };
        for binding in &self.bindings {
            scope.depth = binding.depth;
            scope.bind(to.atom(from.text(binding.prefix)), to.atom(from.text(binding.namespace)));
        }
        *self = Self { depth: self.depth, ..scope };
    }
}
