//! XPath: a table of queries beside pugixml, and how the time grows for those that can be quadratic.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use domls::{Document, DocumentPosition, Node, PathValue, Prefixes, XmlPath};

use crate::inputs::Group;
use crate::measure::{Trial, medians, trial};
use crate::peers::pugixml_paths::Query;

/// `queries` has a header, and then an id, a file, a description and an expression on each line.
pub fn compare(queries: &Path, runs: usize) -> Result<()> {
    let (table, inputs) = (std::fs::read_to_string(queries)?, Group::Five.inputs()?);
    println!("| Query | domls, µs | pugixml, µs | Ratio | Ratio as the first query |");
    println!("|---|--:|--:|--:|--:|");
    let (mut ratios, mut first_ratios) = (Vec::new(), Vec::new());
    for line in table.lines().skip(1) {
        let [id, file, _, expression] = line.split('\t').collect::<Vec<_>>()[..] else {
            bail!("a query needs four columns: {line}");
        };
        let input = inputs.iter().find(|input| input.name == file).context("an unknown file")?;
        let xml = without_doctype_and_default_namespace(&input.text)?;
        let document = Document::parse(&xml)?;
        let path = XmlPath::with_prefixes(expression, &Prefixes::in_scope_at(&document))?;
        let theirs = Query::new(expression, &xml)?;
        ensure!(describe(&path.evaluate(&document)?)? == theirs.describe(), "{id}: results differ");
        // A join takes pugixml seconds, so only quick work is repeated in one timing.
        let repeats = if trial(1, || theirs.evaluate())() < 0.01 { 5 } else { 1 };
        let trials = [
            trial(repeats, || path.evaluate(&document)),
            trial(repeats, || theirs.evaluate()),
            first_use(&document, &path),
        ];
        let [ours, theirs, first] = medians(&trials, runs)[..] else { unreachable!() };
        let (ratio, first_ratio) = (theirs / ours, theirs / first);
        println!(
            "| {id} | {:.1} | {:.1} | {ratio:.2} | {first_ratio:.3} |",
            ours * 1e6,
            theirs * 1e6
        );
        ratios.push(ratio);
        first_ratios.push(first_ratio);
    }
    let lowest = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    println!(
        "\nGeometric mean {:.2}, lowest {lowest:.2}; as a document's first query {:.2}.\n",
        geometric_mean(&ratios),
        geometric_mean(&first_ratios)
    );
    growth(runs)
}

/// A clone has no index yet.
fn first_use<'a>(document: &'a Document, path: &'a XmlPath) -> Trial<'a> {
    Box::new(|| {
        let fresh = document.clone();
        trial(1, || path.evaluate(&fresh))()
    })
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// pugixml knows neither defaults from a DTD nor namespaces, and counts the declaration as a node.
fn without_doctype_and_default_namespace(text: &str) -> Result<String> {
    let declared = text.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    let mut text = declared.map_or(text, |(_, rest)| rest).to_owned();
    if let Some(start) = text.find("<!DOCTYPE") {
        let has_subset = text[start..].find(['[', '>']) == text[start..].find('[');
        let end = if has_subset { "]>" } else { ">" };
        let len = text[start..].find(end).context("the doctype has no end")? + end.len();
        text.replace_range(start..start + len, "");
    }
    if let Some((before, rest)) = text.split_once("xmlns=\"") {
        text = [before, rest.split_once('"').context("a value has no end")?.1].concat();
    }
    Ok(text)
}

fn describe(value: &PathValue<'_>) -> Result<Vec<String>> {
    let PathValue::Nodes(nodes) = value else { return Ok(vec![value.to_string()]) };
    let description = XmlPath::new("concat(name(), '=', .)")?;
    nodes.iter().map(|&node| Ok(description.evaluate(node)?.to_string())).collect()
}

fn wide(size: usize) -> String {
    let items: String = (0..size).map(|n| format!("<a k='{n}'/><b k='{}'/>", 2 * n)).collect();
    format!("<a>{items}</a>")
}

fn deep(size: usize) -> String {
    format!("{}{}", "<a><b/>".repeat(size / 5), "</a>".repeat(size / 5))
}

/// Each time includes building the index.
fn growth(runs: usize) -> Result<()> {
    const SIZE: usize = 4_000;
    type Case<'a> = (&'a str, fn(usize) -> String, fn(usize) -> usize);
    let cases: [Case<'_>; 6] = [
        ("//b[count(//a) > 1]", wide, |size| size),
        ("//a[@k = //b/@k]", wide, |size| size / 2),
        ("//a//a//b", deep, |size| size / 5 - 1),
        ("//a/following::b", wide, |size| size),
        ("//a/following-sibling::b", wide, |size| size),
        ("//a/following-sibling::b[1]", wide, |size| size),
    ];
    println!("| Work | ms | ms at ten times the size | Growth |\n|---|--:|--:|--:|");
    let report = |name: &str, trials: [Trial<'_>; 2]| {
        let times = medians(&trials, runs);
        let (small, large) = (times[0] * 1e3, times[1] * 1e3);
        println!("| {name} | {small:.2} | {large:.2} | {:.1} |", large / small);
    };
    let sizes = [SIZE, 10 * SIZE];
    for (expression, shape, expected) in cases {
        let path = XmlPath::new(expression)?;
        let documents = [Document::parse(&shape(sizes[0]))?, Document::parse(&shape(sizes[1]))?];
        for (document, size) in documents.iter().zip(sizes) {
            ensure!(
                path.evaluate(document)?.nodes().len() == expected(size),
                "{expression} is wrong"
            );
        }
        report(&format!("`{expression}`"), documents.each_ref().map(|it| first_use(it, &path)));
    }
    let documents = [Document::parse(&wide(sizes[0]))?, Document::parse(&wide(sizes[1]))?];
    for document in &documents {
        ensure!(sorted(document).into_iter().eq(document.select("/a/a")?), "the order is wrong");
    }
    report("sorting siblings", documents.each_ref().map(|it| trial(1, || sorted(it))));
    Ok(())
}

/// Half of the root's children, scrambled and then put in document order.
fn sorted(document: &Document) -> Vec<Node<'_>> {
    let root = document.as_node().first_child().into_iter();
    let children: Vec<_> = root.flat_map(Node::children).step_by(2).collect();
    let mut nodes: Vec<_> =
        (0..children.len()).map(|n| children[n * 7919 % children.len()]).collect();
    nodes.sort_by(|one, other| {
        let position = one.compare_document_position(other);
        let precedes = position.contains(DocumentPosition::PRECEDING);
        precedes.cmp(&position.contains(DocumentPosition::FOLLOWING))
    });
    nodes
}
