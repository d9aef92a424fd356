//! The names that a schema mentions, as integers.

use foldhash::HashMap;

use crate::text::XML_NAMESPACE;

pub(crate) const XSD_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub(crate) const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// A namespace or a local name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub(crate) const NO_NAMESPACE: Self = Self(0);
    pub(crate) const XSD: Self = Self(1);
    pub(crate) const XSI: Self = Self(2);
    pub(crate) const XML: Self = Self(3);
    /// Any string that the schema does not mention.
    pub(crate) const UNKNOWN: Self = Self(u32::MAX);

    #[inline(always)]
    pub(crate) fn number(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name {
    pub(crate) local: Symbol,
    pub(crate) namespace: Symbol,
}

impl Name {
    /// One number that sorts as the name does.
    #[inline(always)]
    pub(crate) fn rank(self) -> u64 {
        u64::from(self.local.0) << 32 | u64::from(self.namespace.0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Symbols {
    texts: Vec<Box<str>>,
    by_text: HashMap<Box<str>, Symbol>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Self { texts: Vec::new(), by_text: HashMap::default() };
        for preset in ["", XSD_NAMESPACE, XSI_NAMESPACE, XML_NAMESPACE] {
            symbols.intern(preset);
        }
        symbols
    }
}

impl Symbols {
    pub(crate) fn intern(&mut self, text: &str) -> Symbol {
        if let Some(&symbol) = self.by_text.get(text) {
            return symbol;
        }
        let symbol = Symbol(self.texts.len() as u32);
        self.texts.push(text.into());
        self.by_text.insert(text.into(), symbol);
        symbol
    }

    /// `UNKNOWN` if the schema does not mention it.
    #[inline]
    pub(crate) fn symbol(&self, text: &str) -> Symbol {
        self.by_text.get(text).copied().unwrap_or(Symbol::UNKNOWN)
    }

    pub(crate) fn find(&self, namespace: &str, local: &str) -> Name {
        Name { namespace: self.symbol(namespace), local: self.symbol(local) }
    }

    pub(crate) fn text(&self, symbol: Symbol) -> &str {
        self.texts.get(symbol.0 as usize).map_or("", |text| text)
    }
}

/// The prefix of a qualified name, which may be empty, and its local part.
pub(crate) fn split_prefix(qualified: &str) -> (&str, &str) {
    qualified.split_once(':').unwrap_or(("", qualified))
}

/// "the namespace `uri`", or "no namespace".
pub(crate) fn namespace_in_words(namespace: &str) -> String {
    match namespace {
        "" => "no namespace".to_owned(),
        _ => format!("the namespace `{namespace}`"),
    }
}
