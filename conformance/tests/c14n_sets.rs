//! Canonical XML 1.0 and 1.1 and the exclusive form, of node sets.

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use domls::{
    CanonicalMethod, Canonicalizer, Document, LSInput, LSParser, Prefixes, XmlPath, parameter,
};
use domls_conformance::{Case, Outcome};

fn main() -> ExitCode {
    domls_conformance::run("c14n-sets", |folder| {
        let case = |line: &str| {
            let (name, row) = line.split_once('\t').unwrap();
            let (folder, row) = (folder.to_owned(), row.to_owned());
            Case::new(name, move || check(&folder, &row))
        };
        fs::read_to_string(folder.join("cases.tsv")).unwrap().lines().skip(1).map(case).collect()
    })
}

/// The form must not depend on whether the tree has entity references and CDATA sections.
fn check(folder: &Path, row: &str) -> Outcome {
    let cells: Vec<_> = row.split('\t').collect();
    let [input, xpath, prefixes, method, comments, expected] = cells[..] else { panic!("{row}") };
    let method = match method {
        "1.0" => CanonicalMethod::V1_0,
        "1.1" => CanonicalMethod::V1_1,
        _ => CanonicalMethod::Exclusive,
    };
    let canonicalizer = Canonicalizer::new(method)
        .with_comments(comments == "yes")
        .with_inclusive_prefixes(if prefixes == "-" { "" } else { prefixes });
    let expected = fs::read_to_string(folder.join(expected)).unwrap();
    for mut parser in [LSParser::lossless(), LSParser::new()] {
        parser.dom_config_mut().set(parameter::ALLOW_LOCAL_FILES, true).unwrap();
        let document = parser.parse(LSInput::from_path(folder.join(input))).unwrap();
        let found = if xpath == "-" {
            canonicalizer.write_subtrees(&[(&document).into()], &[])
        } else {
            let nodes = expression(&folder.join(xpath)).evaluate(&document).unwrap();
            canonicalizer.write_node_set(nodes.nodes())
        };
        let found = found.map_err(|error| error.to_string())?;
        if found != expected {
            return Err(format!("expected {expected:?}, got {found:?}"));
        }
    }
    Ok(())
}

fn expression(file: &Path) -> XmlPath {
    let holder = Document::load(file).unwrap();
    let text = holder.document_element().unwrap().text_content();
    XmlPath::with_prefixes(&text, &Prefixes::in_scope_at(&holder)).unwrap()
}
