//! The elements in which white space would be seen, even where they hold only other elements.

use crate::dom::Store;
use crate::event::Dtd;
use crate::html::{SVG_NAMESPACE, XHTML_NAMESPACE};
use crate::text::NameId;

/// Local names are separated by spaces.
struct Vocabulary {
    /// What its namespaces start with.
    namespace: &'static str,
    /// A word in the public identifiers of its DTDs, for documents that use no namespace.
    public_word: Option<&'static str>,
    holds_text: &'static str,
    /// These hold text too, and show each of its line ends.
    verbatim: &'static str,
    /// These hold text too, and stand in a line of text wherever they are.
    inline: &'static str,
}

const VOCABULARIES: [Vocabulary; 6] = [
    Vocabulary {
        namespace: SVG_NAMESPACE,
        public_word: Some("SVG"),
        holds_text: "text textArea flowPara title desc",
        verbatim: "style script",
        inline: "tspan textPath tref altGlyph flowSpan",
    },
    Vocabulary {
        namespace: XHTML_NAMESPACE,
        public_word: Some("XHTML"),
        holds_text: "p h1 h2 h3 h4 h5 h6 dt caption legend summary option title",
        verbatim: "pre script style",
        inline: "a abbr acronym audio b bdi bdo big button canvas cite code data del dfn em embed \
                 font i iframe img input ins kbd label mark meter object output picture progress \
                 q ruby s samp select small span strike strong sub sup textarea time tt u var \
                 video wbr",
    },
    Vocabulary {
        namespace: "urn:oasis:names:tc:xliff:document:",
        public_word: Some("XLIFF"),
        holds_text: "source target seg-source note data",
        verbatim: "",
        inline: "g mrk pc bpt ept ph it sub",
    },
    Vocabulary {
        namespace: "urn:oasis:names:tc:opendocument:xmlns:text:",
        public_word: None,
        holds_text: "p h",
        verbatim: "",
        inline: "span a meta ruby ruby-base ruby-text",
    },
    Vocabulary {
        namespace: "http://docbook.org/ns/docbook",
        public_word: Some("DocBook"),
        holds_text: "para simpara title subtitle titleabbrev term member attribution bridgehead \
                     refpurpose refname refentrytitle primary secondary tertiary glossterm seg \
                     funcdef paramdef arg bibliomixed",
        verbatim: "programlisting screen literallayout synopsis address",
        inline: "abbrev acronym application citetitle classname code command computeroutput \
                 constant emphasis envar filename firstterm foreignphrase function guibutton \
                 guilabel guimenu guimenuitem inlineequation inlinemediaobject keycap keycombo \
                 link literal markup menuchoice olink option phrase prompt property quote \
                 replaceable subscript superscript symbol systemitem tag token trademark ulink \
                 userinput varname wordasword xref",
    },
    Vocabulary {
        namespace: "http://www.w3.org/1999/XSL/Transform",
        public_word: None,
        holds_text: "",
        verbatim: "text",
        inline: "",
    },
];

/// What an element's name says about the white space in and around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TextRole {
    None,
    HoldsText,
    /// It holds text, and even a line that is left empty is seen.
    Verbatim,
    /// It holds text, and white space beside it is seen too.
    Inline,
}

impl Store {
    /// Asks the table, and then the element's declaration in `dtd`.
    pub(super) fn text_role(&self, name: NameId, dtd: Option<&Dtd>) -> TextRole {
        let names = self.names();
        let (namespace, qualified) = (names.namespace(name), names.qualified(name));
        let public_id = dtd.and_then(|dtd| dtd.external_id.public_id.as_deref()).unwrap_or("");
        let vocabulary = VOCABULARIES.iter().find(|vocabulary| match namespace {
            "" => vocabulary.public_word.is_some_and(|word| public_id.contains(word)),
            _ => namespace.starts_with(vocabulary.namespace),
        });
        let local = if namespace.is_empty() { qualified } else { names.local(name) };
        let is_in = |list: &str| list.split(' ').any(|listed| listed == local);
        let is_standalone = self.properties.standalone == Some(true);
        // A name with a hyphen is a custom element, which a browser shows inline.
        let is_custom = namespace == XHTML_NAMESPACE && local.contains('-');
        if is_custom || vocabulary.is_some_and(|vocabulary| is_in(vocabulary.inline)) {
            TextRole::Inline
        } else if vocabulary.is_some_and(|vocabulary| is_in(vocabulary.verbatim)) {
            TextRole::Verbatim
        } else if vocabulary.is_some_and(|vocabulary| is_in(vocabulary.holds_text))
            || dtd.is_some_and(|dtd| dtd.forbids_layout(qualified, is_standalone))
            || dtd.is_some_and(|dtd| preserves_space_by_default(dtd, qualified))
        {
            TextRole::HoldsText
        } else {
            TextRole::None
        }
    }
}

fn preserves_space_by_default(dtd: &Dtd, element: &str) -> bool {
    dtd.default_of(element, "xml:space") == Some("preserve")
}
