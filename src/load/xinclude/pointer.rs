//! The syntax of the XPointer Framework, with the schemes `element`, `xmlns` and `xpointer`.

use crate::query::{Prefixes, XmlPath};
use crate::text::chars;

/// One way to find nodes. The first part of a pointer that finds any counts.
pub(super) enum Part {
    /// From the element with this ID, or else from the document, to the nth child element in turn.
    Element {
        id: Option<String>,
        steps: Vec<usize>,
    },
    Path(XmlPath),
    /// It finds nothing, for this reason.
    Unusable(String),
}

/// The parts of a pointer; `None` if it breaks the framework's syntax.
pub(super) fn parts_of(pointer: &str) -> Option<Vec<Part>> {
    if chars::is_ncname(pointer) {
        return Some(vec![Part::Element { id: Some(pointer.to_owned()), steps: Vec::new() }]);
    }
    let mut parts = Vec::new();
    let mut prefixes = Prefixes::new();
    let mut rest = pointer;
    loop {
        let (scheme, after_name) = rest.split_once('(')?;
        if !chars::is_qname(scheme) {
            return None;
        }
        let (data, after_part) = scheme_data(after_name)?;
        match scheme {
            "xmlns" => {
                let binding = data.split_once('=');
                prefixes.extend(binding.map(|(prefix, uri)| (prefix.trim_end(), uri.trim_start())));
            }
            "element" => parts.push(child_sequence(&data).unwrap_or_else(|| {
                Part::Unusable(format!("{data:?} is not an ID or steps such as /1/2"))
            })),
            "xpointer" => parts.push(match XmlPath::with_prefixes(&data, &prefixes) {
                Ok(path) => Part::Path(path),
                Err(error) => Part::Unusable(error.message().to_owned()),
            }),
            _ => parts.push(Part::Unusable(format!("the scheme {scheme}() is not supported"))),
        }
        rest = after_part.trim_ascii_start();
        if rest.is_empty() {
            return Some(parts);
        }
    }
}

/// The unescaped text up to the parenthesis that closes a part, and what follows that.
fn scheme_data(text: &str) -> Option<(String, &str)> {
    let mut data = String::new();
    let mut depth = 0_usize;
    let mut characters = text.chars();
    loop {
        let mut character = characters.next()?;
        match character {
            '^' => character = characters.next().filter(|next| "^()".contains(*next))?,
            '(' => depth += 1,
            ')' if depth == 0 => return Some((data, characters.as_str())),
            ')' => depth -= 1,
            _ => {}
        }
        data.push(character);
    }
}

fn child_sequence(data: &str) -> Option<Part> {
    let mut pieces = data.split('/');
    let id = match pieces.next()? {
        "" if !data.is_empty() => None,
        name if chars::is_ncname(name) => Some(name.to_owned()),
        _ => return None,
    };
    let step = |piece: &str| if piece.starts_with(['0', '+']) { None } else { piece.parse().ok() };
    Some(Part::Element { id, steps: pieces.map(step).collect::<Option<_>>()? })
}
