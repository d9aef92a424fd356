use domls::{Document, Formatter, Quote};
use fastrand::Rng;

use crate::formatted;

const GAPS: [&str; 9] = ["", "", " ", "\n", "\r\n\t", "  \n\n\n ", "\r", "\n    ", "\t"];
const VALUES: [&str; 6] = ["'1'", "\"&#160;\"", "'say \"hi\"'", "'a\r\n b'", "'/>'", "\"é&amp;\""];
const TEXTS: [&str; 6] = ["word", "&#32;", "&#xE96E;", "<![CDATA[ <x> ]]>", "&e;", "a\r\n > b"];
const ASIDES: [&str; 4] = ["<!--c-->", "<!-- two\n lines -->", "<?p?>", "<?p  <d> ?>"];

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn element(random: &mut Rng, depth: usize, text: &mut String) {
    text.push_str("<e");
    for name in ["a", "b", "c"].into_iter().take(random.usize(..4)) {
        let equals = pick(random, &["=", "=", " = ", "\n=", "=\n"]);
        text.extend([pick(random, &GAPS[2..]), name, equals, pick(random, &VALUES)]);
    }
    text.push_str(pick(random, &GAPS));
    if random.u8(..4) == 0 {
        return text.push_str("/>");
    }
    text.push('>');
    for _ in 0..random.usize(..5) {
        text.push_str(pick(random, &GAPS));
        match random.u8(..12) {
            0 => text.push_str(pick(random, &TEXTS)),
            4.. if depth < 4 => element(random, depth + 1, text),
            _ => text.push_str(pick(random, &ASIDES)),
        }
    }
    text.extend([pick(random, &GAPS), "</e", pick(random, &GAPS), ">"]);
}

fn document(random: &mut Rng) -> String {
    let declaration = pick(random, &["", "<?xml version='1.0' ?>", "<?xml version=\"1.1\"?>"]);
    let mut text = [declaration, pick(random, &GAPS), "<!DOCTYPE e [ <!ENTITY e ' '>]>"].concat();
    text.extend([pick(random, &GAPS), pick(random, &ASIDES), pick(random, &GAPS)]);
    element(random, 0, &mut text);
    text.extend([pick(random, &GAPS), pick(random, &ASIDES), pick(random, &GAPS)]);
    text
}

fn content(text: &str) -> String {
    let mut document = Document::parse(text).unwrap();
    Formatter::new().minify(&mut document);
    document.to_string()
}

#[test]
fn only_layout_changes_and_only_once() {
    let without_space = |text: &str| text.split_ascii_whitespace().collect::<String>();
    for seed in 0..1000 {
        let mut random = Rng::with_seed(seed);
        let text = document(&mut random);
        let formatter = Formatter::new()
            .with_indent(pick(&mut random, &["", "  ", "\t"]))
            .unwrap()
            .with_blank_lines(random.usize(..3))
            .with_line_width(random.usize(..3) * 20);
        let once = formatted(&formatter, &text);
        assert_eq!(without_space(&once), without_space(&text), "seed {seed}");
        assert_eq!(content(&once), content(&text), "seed {seed}");
        // A width makes it go through each attribute, where it would otherwise skip to line ends.
        let with_width = |width| formatted(&formatter.clone().with_line_width(width), &text);
        assert_eq!(with_width(0), with_width(usize::MAX), "seed {seed}");
        let requoted = formatted(&formatter.with_quote(Quote::Double), &text);
        assert_eq!(content(&requoted), content(&text), "seed {seed}");
    }
}
