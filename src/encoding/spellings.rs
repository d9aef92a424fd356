//! How a source in a legacy encoding spelled its characters. What was read can so be written again,
//! with the bytes that its own readers expect.

use foldhash::{HashMap, HashSet};

use super::multi_byte::{ASCII, ESCAPE, ESCAPE_LEN, MultiByte};
use super::{Encoding, Scheme};

#[derive(Debug, Default)]
pub(crate) struct Spellings {
    characters: HashSet<char>,
    /// The first spelling of each character, if our encoder has another or none.
    own_codes: HashMap<char, Vec<u8>>,
}

impl Spellings {
    /// `raw` is the bytes of `text`, unless the encoding has one spelling for each character.
    pub(super) fn of(encoding: Encoding, text: &str, raw: Option<&[u8]>) -> Self {
        let mut spellings = Self::default();
        match (encoding.scheme, raw) {
            (Scheme::MultiByte(kind), Some(raw)) => spellings.read_codes(kind, raw),
            (Scheme::Table(table), Some(mut raw)) => {
                for character in text.chars() {
                    let len = if character.is_ascii() { 1 } else { table.width() };
                    let Some(code) = raw.split_off(..len) else { break };
                    if !encoding.can_encode(character) {
                        spellings.own_codes.entry(character).or_insert_with(|| code.to_vec());
                    }
                }
            }
            _ => {}
        }
        if matches!(encoding.scheme, Scheme::Table(_)) {
            for character in text.chars().filter(|it| !it.is_ascii() || it.is_ascii_control()) {
                spellings.characters.insert(character);
            }
        }
        spellings
    }

    fn read_codes(&mut self, kind: MultiByte, mut raw: &[u8]) {
        let is_stateful = kind == MultiByte::Iso2022Jp;
        let mut seen = HashSet::default();
        let mut shift = ASCII;
        while let Some(&first) = raw.first() {
            let len = match shift {
                _ if !is_stateful => kind.code_len(raw),
                _ if first == ESCAPE => ESCAPE_LEN,
                [_, b'$', _] => 2,
                _ => 1,
            };
            let Some(code) = raw.split_off(..len) else { break };
            let is_plain = shift == ASCII && first.is_ascii_alphanumeric();
            if is_stateful && first == ESCAPE {
                shift = code;
            } else if is_plain || !seen.insert((shift, code)) {
                continue;
            } else if shift == ASCII {
                self.note(kind, code);
            } else {
                self.note(kind, &[shift, code, ASCII].concat());
            }
        }
    }

    fn note(&mut self, kind: MultiByte, code: &[u8]) {
        let (text, _) = kind.converter().decode_without_bom_handling(code);
        // Four codes of Big5 are a letter with a mark, and say nothing about either alone.
        let Ok(character) = text.parse::<char>() else { return };
        // A choice of escape sequences is no other spelling.
        let is_usual = kind.can_encode(character)
            && (kind == MultiByte::Iso2022Jp || kind.converter().encode(&text).0 == code);
        if self.characters.insert(character) && !is_usual {
            self.own_codes.insert(character, code.to_vec());
        }
    }

    /// Whether the source has `character` as bytes. Only for one that is disputed or lacking.
    pub(super) fn has(&self, character: char) -> bool {
        self.characters.contains(&character)
    }

    pub(super) fn has_own_codes(&self) -> bool {
        !self.own_codes.is_empty()
    }

    /// It starts and ends in the initial shift state.
    pub(super) fn own_code(&self, character: char) -> Option<&[u8]> {
        self.own_codes.get(&character).map(Vec::as_slice)
    }
}
