//! Prints every code that domls can write in a legacy encoding: the encoding's name on a line,
//! then a line for each character, with its code point and its bytes in hexadecimal.

#![allow(dead_code)]

#[path = "../../src/encoding/dos.rs"]
mod dos;
#[path = "../../src/encoding/multi_byte.rs"]
mod multi_byte;
#[path = "../../src/encoding/table.rs"]
mod table;

use std::io::{self, BufWriter, Write};

fn list(name: &str, last: char, encode: impl Fn(char) -> Option<Vec<u8>>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{name}")?;
    for character in (' '..=last).filter(|c| !matches!(c, '\u{FFFE}' | '\u{FFFF}')) {
        if let Some(bytes) = encode(character) {
            write!(out, "{:X} ", u32::from(character))?;
            bytes.iter().try_for_each(|byte| write!(out, "{byte:02X}"))?;
            writeln!(out)?;
        }
    }
    out.flush()
}

fn main() -> io::Result<()> {
    for table in table::Table::all() {
        list(table.name(), '\u{FFFF}', |character| {
            if character.is_ascii() {
                return Some(vec![character as u8]);
            }
            Some(table.mapping().code(character)?.to_be_bytes()[2 - table.width()..].to_vec())
        })?;
    }
    for (name, kind, _) in multi_byte::NAMED {
        let last = match kind {
            multi_byte::MultiByte::Gb18030 => char::MAX,
            multi_byte::MultiByte::Big5 => '\u{2FFFF}',
            _ => '\u{FFFF}',
        };
        list(name, last, |character| {
            let encode = || kind.converter().encode(&character.to_string()).0.into_owned();
            kind.can_encode(character).then(encode)
        })?;
    }
    Ok(())
}
