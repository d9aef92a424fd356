//! Named character references.

use std::sync::LazyLock;

use ::entities::ENTITIES;
use foldhash::{HashMap, HashSet};

/// The names of HTML 4.01 that a later name for the same character would otherwise beat.
const ESTABLISHED: &[&str] = &[
    "Aring", "Omega", "alefsym", "asymp", "divide", "epsilon", "frac12", "hArr", "hellip", "image",
    "isin", "nabla", "perp", "plusmn", "radic", "real", "thetasym", "uml", "upsih", "upsilon",
    "weierp",
];

/// The names of HTML 4.01, without `lang` and `rang`, which stood for other characters then.
const HTML_4: &str = "\
    AElig Aacute Acirc Agrave Alpha Aring Atilde Auml Beta Ccedil Chi Dagger Delta ETH Eacute \
    Ecirc Egrave Epsilon Eta Euml Gamma Iacute Icirc Igrave Iota Iuml Kappa Lambda Mu Ntilde Nu \
    OElig Oacute Ocirc Ograve Omega Omicron Oslash Otilde Ouml Phi Pi Prime Psi Rho Scaron Sigma \
    THORN Tau Theta Uacute Ucirc Ugrave Upsilon Uuml Xi Yacute Yuml Zeta aacute acirc acute \
    aelig agrave alefsym alpha amp and ang aring asymp atilde auml bdquo beta brvbar bull cap \
    ccedil cedil cent chi circ clubs cong copy crarr cup curren dArr dagger darr deg delta diams \
    divide eacute ecirc egrave empty emsp ensp epsilon equiv eta eth euml euro exist fnof forall \
    frac12 frac14 frac34 frasl gamma ge gt hArr harr hearts hellip iacute icirc iexcl igrave \
    image infin int iota iquest isin iuml kappa lArr lambda laquo larr lceil ldquo le lfloor \
    lowast loz lrm lsaquo lsquo lt macr mdash micro middot minus mu nabla nbsp ndash ne ni not \
    notin nsub ntilde nu oacute ocirc oelig ograve oline omega omicron oplus or ordf ordm oslash \
    otilde otimes ouml para part permil perp phi pi piv plusmn pound prime prod prop psi quot \
    rArr radic raquo rarr rceil rdquo real reg rfloor rho rlm rsaquo rsquo sbquo scaron sdot \
    sect shy sigma sigmaf sim spades sub sube sum sup sup1 sup2 sup3 supe szlig tau there4 theta \
    thetasym thinsp thorn tilde times trade uArr uacute uarr ucirc ugrave uml upsih upsilon uuml \
    weierp xi yacute yen yuml zeta zwj zwnj";

/// Whether `&name;` means the same to a reader of HTML 4.01 as to a browser.
pub(crate) fn is_html_4_entity(name: &str) -> bool {
    static NAMES: LazyLock<HashSet<&str>> = LazyLock::new(|| HTML_4.split(' ').collect());
    NAMES.contains(name)
}

/// Each name with its text. The table repeats some without their semicolon.
fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    ENTITIES
        .iter()
        .filter_map(|row| Some((row.entity.strip_prefix('&')?.strip_suffix(';')?, row.characters)))
}

/// What `&name;` stands for: one character, or for a few names two.
pub fn entity_text(name: &str) -> Option<&'static str> {
    static TEXTS: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| all().collect());
    TEXTS.get(name).copied()
}

/// A name for the character, without `&` and `;`: that of HTML 4.01 if it has one, else the shortest.
pub fn entity_name(character: char) -> Option<&'static str> {
    static NAMES: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
        let rank = |name: &'static str| {
            let capitals = name.bytes().filter(u8::is_ascii_uppercase).count();
            (!ESTABLISHED.contains(&name), name.len(), capitals, name)
        };
        let mut names = HashMap::default();
        for (name, text) in all() {
            let best = names.entry(text).or_insert(name);
            *best = std::cmp::min_by_key(*best, name, |&name| rank(name));
        }
        names
    });
    NAMES.get(&*character.encode_utf8(&mut [0; 4])).copied()
}
