//! Generates well-formed documents. Those with a doctype are mostly valid.

use super::dice::Dice;

/// U+0301 composes with `e`, but not with `x`.
pub const TEXTS: &[&str] = &["x", " ", "e", "\u{301}", "\n  ", "e\u{301}", "é"];

/// The elements that the DTD declares, apart from the root. The last is not in form C.
pub const ELEMENTS: &[&str] = &["a", "any", "list", "pair", "mixed", "p:any", "ne\u{301}"];

pub const REFERENCES: &[&str] = &[
    "&word;",
    "&accent;",
    "&space;",
    "&nothing;",
    "&element;",
    "&markup;",
    "&nested;",
    "&external;",
    "&based;",
];

/// Each declaration, after the text that shows that a document needs it. An entity comes before
/// the declarations that its own text needs.
const DECLARATIONS: &[(&str, &str)] = &[
    ("&nested;", "<!ENTITY nested '<mixed>&word;</mixed>&accent;'>"),
    ("&markup;", "<!ENTITY markup 'e<!--c--><![CDATA[x]]><list> <a/></list>'>"),
    ("&element;", "<!ENTITY element '<a/>'>"),
    ("&word;", "<!ENTITY word 'the'>"),
    ("&accent;", "<!ENTITY accent '\u{301}'>"),
    ("&space;", "<!ENTITY space ' '>"),
    ("&nothing;", "<!ENTITY nothing ''>"),
    ("&external;", "<!ENTITY external SYSTEM 'sub/plain.xml'><!--<a/>-->"),
    ("&based;", "<!ENTITY based SYSTEM 'sub/based.xml'><!--<a/>-->"),
    ("&based;", "<!ATTLIST a xml:base CDATA #IMPLIED>"),
    ("<r", "<!ELEMENT r ANY>"),
    ("<r xmlns:p", "<!ATTLIST r xmlns:p CDATA #IMPLIED>"),
    ("<a", "<!ELEMENT a EMPTY>"),
    ("<any", "<!ELEMENT any ANY>"),
    ("<any xmlns=", "<!ATTLIST any xmlns CDATA #IMPLIED>"),
    ("<any xmlns:p", "<!ATTLIST any xmlns:p CDATA #IMPLIED>"),
    ("<any k", "<!ATTLIST any k CDATA #IMPLIED>"),
    ("<any p:k", "<!ATTLIST any p:k CDATA #IMPLIED>"),
    ("<list", "<!ELEMENT list (a|any|list|pair|mixed|p:any|ne\u{301})*>"),
    ("<pair", "<!ELEMENT pair (a,any)><!ATTLIST pair k CDATA #REQUIRED>"),
    ("<mixed", "<!ELEMENT mixed (#PCDATA|a)*><!ATTLIST mixed k CDATA 'default'>"),
    ("<p:any", "<!ELEMENT p:any ANY>"),
    ("<ne\u{301}", "<!ELEMENT ne\u{301} EMPTY><!ATTLIST ne\u{301} k CDATA 'default'>"),
];

/// A document whose DTD declares what it uses, and also the markup in `added_later`.
pub fn document(dice: &mut Dice<'_>, added_later: &str) -> String {
    let has_doctype = !dice.one_in(6);
    let mut generator = Generator { dice, has_doctype };
    let content = generator.any_content(0);
    let uses_prefix = content.contains("p:");
    let declaration = if uses_prefix { " xmlns:p='urn:p'" } else { "" };
    let prolog = dice.pick(&["", "", "<!--c-->", "<?pi?>"]);
    let body = format!("{prolog}<r{declaration}>{content}</r>");
    if !has_doctype {
        return body;
    }
    format!("<!DOCTYPE r [{}]>{body}", subset_for(&format!("{body}{added_later}")))
}

/// Leaving out what is not used keeps a failing case short.
fn subset_for(markup: &str) -> String {
    let mut subset = String::new();
    for (sign, declaration) in DECLARATIONS {
        if markup.contains(sign) || subset.contains(sign) {
            subset += declaration;
        }
    }
    subset
}

struct Generator<'a, 'rolls> {
    dice: &'a mut Dice<'rolls>,
    has_doctype: bool,
}

impl Generator<'_, '_> {
    /// Some pieces of content. Deeper elements get fewer, so that the document ends.
    fn pieces(&mut self, depth: usize, piece: impl Fn(&mut Self) -> String) -> String {
        let average_count = [6, 3, 2, 1, 0][depth.min(4)];
        let mut content = String::new();
        while self.dice.below(average_count + 1) != 0 {
            content += &piece(self);
        }
        content
    }

    fn any_content(&mut self, depth: usize) -> String {
        self.pieces(depth, |this| match this.dice.below(6) {
            0..3 => this.inline_piece(),
            3 => this.reference(REFERENCES),
            _ => this.element(depth + 1),
        })
    }

    fn inline_piece(&mut self) -> String {
        let text = self.dice.pick(TEXTS);
        match self.dice.below(12) {
            0..4 => text.to_owned(),
            4 | 5 => format!("<![CDATA[{text}]]>"),
            6 => format!("<!--{text}-->"),
            7 => format!("<?pi {text}?>"),
            8 => self.dice.pick(&["&amp;", "&#x301;", "&#32;", "<![CDATA[]]>"]).to_owned(),
            9 => "<a/>".to_owned(),
            _ => self.letter_apart_from_its_accent(),
        }
    }

    /// Whether the two are composed depends on what the parameters make of the markup between them.
    fn letter_apart_from_its_accent(&mut self) -> String {
        match self.dice.below(4) {
            0 => "e<![CDATA[\u{301}]]>".to_owned(),
            1 => "<![CDATA[e]]>\u{301}".to_owned(),
            2 => "e<!--c-->\u{301}".to_owned(),
            _ => self.reference(&["e&accent;", "&word;\u{301}", "e&nothing;\u{301}"]),
        }
    }

    fn piece_of_element_content(&mut self, depth: usize) -> String {
        match self.dice.below(6) {
            0..2 => self.dice.pick(&[" ", "\n  ", "<!--c-->", "<?pi?>"]).to_owned(),
            2 => self.reference(&["&element;", "&space;", "&nothing;", "&external;"]),
            _ => self.element(depth + 1),
        }
    }

    fn reference(&mut self, choices: &[&str]) -> String {
        let reference = self.dice.pick(choices);
        if self.has_doctype { reference.to_owned() } else { String::new() }
    }

    fn element(&mut self, depth: usize) -> String {
        let name = self.dice.pick(ELEMENTS);
        let attribute = match name {
            "any" => self.attribute_of_any(),
            "pair" => " k='1'".to_owned(),
            "mixed" => self.dice.pick(&["", " k='own'"]).to_owned(),
            _ => String::new(),
        };
        let content = match name {
            "any" | "p:any" => self.any_content(depth),
            "list" => self.pieces(depth, |this| this.piece_of_element_content(depth)),
            "pair" => self.dice.pick(&["<a/><any/>", " <a/> <any>x</any> "]).to_owned(),
            "mixed" => self.pieces(depth, Self::inline_piece),
            _ => return format!("<{name}/>"),
        };
        format!("<{name}{attribute}>{content}</{name}>")
    }

    fn attribute_of_any(&mut self) -> String {
        let text = self.dice.pick(TEXTS);
        match self.dice.below(6) {
            0 => String::new(),
            1 => format!(" k='{text}'"),
            2 => format!(" k='{text}{}'", self.reference(&["&word;", "&accent;", "&nothing;"])),
            3 => " p:k='1'".to_owned(),
            4 => " xmlns='urn:default'".to_owned(),
            _ => " xmlns:p='urn:other'".to_owned(),
        }
    }
}
