//! Documents that are large in one direction each, to show that the cost is linear.

use anyhow::{Context, Result, ensure};
use domls::Document;

use crate::measure::{medians, trial, with_heap_held};
use crate::peers::Tree;

/// A name, the full size, and the document of a given size.
type Shape = (&'static str, usize, fn(usize) -> String);

const SHAPES: [Shape; 10] = [
    ("bytes of text", 120_000_000, |n| root("", &"some text ".repeat(n / 10))),
    ("predefined references", 150_000, |n| root("", &"&amp;".repeat(n))),
    ("entity references", 150_000, |n| {
        format!("<!DOCTYPE r [<!ENTITY e \"text\">]>{}", root("", &"&e;".repeat(n)))
    }),
    ("attributes on one tag", 5_000, |n| root(&each(n, |i| format!(" a{i}=\"v\"")), ".")),
    ("distinct names", 300_000, |n| root("", &each(n, |i| format!("<n{i}/>")))),
    ("siblings", 5_000_000, |n| root("", &"<row/>".repeat(n))),
    ("levels of nesting", 9_000, |n| {
        root("", &format!("{}.{}", "<a>".repeat(n), "</a>".repeat(n)))
    }),
    ("prefixes on one tag, each on an attribute", 5_000, |n| {
        root(&each(n, |i| format!(" xmlns:p{i}=\"urn:{i}\" p{i}:a=\"v\"")), ".")
    }),
    ("prefixes on the root, each on a child", 50_000, |n| {
        root(&each(n, |i| format!(" xmlns:p{i}=\"urn:{i}\"")), &each(n, |i| format!("<p{i}:a/>")))
    }),
    ("siblings that each declare a namespace", 300_000, |n| {
        root("", &each(n, |i| format!("<p:a xmlns:p=\"urn:{i}\"/>")))
    }),
];

fn root(attributes: &str, content: &str) -> String {
    format!("<r{attributes}>{content}</r>")
}

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

pub fn run(scale: f64, runs: usize) -> Result<()> {
    println!("Each ratio is the cost at the size shown over the cost at a tenth of it.\n");
    println!("| Shape | Load ms | Save ms | Heap MB | Load ratio | Save ratio | Heap ratio |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (name, full_size, generate) in SHAPES {
        let size = ((full_size as f64 * scale) as usize).max(100);
        let [load, save, heap] = cost(&generate(size), runs).context(name)?;
        let tenth = cost(&generate(size / 10), runs).context(name)?;
        println!(
            "| {size} {name} | {:.1} | {:.1} | {:.1} | {:.1} | {:.1} | {:.1} |",
            load * 1e3,
            save * 1e3,
            heap / 1e6,
            load / tenth[0],
            save / tenth[1],
            heap / tenth[2],
        );
    }
    Ok(())
}

/// Seconds to load, seconds to save, and bytes held.
fn cost(text: &str, runs: usize) -> Result<[f64; 3]> {
    let load = || Document::from_bytes(text.as_bytes());
    let (document, held) = with_heap_held(load);
    let document = document?;
    let saved = Tree::save(&document).context("no output")??;
    let element = &text[text.find("<r").unwrap_or(0)..];
    let is_whole = (*saved).as_ref().trim_ascii_end().ends_with(element.as_bytes());
    ensure!(is_whole, "the output differs from the input");
    drop(saved);
    let times = medians(&[trial(1, load), trial(1, || Tree::save(&document))], runs);
    Ok([times[0], times[1], held as f64])
}
