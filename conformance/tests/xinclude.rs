//! The W3C XInclude Test Suite, without the cases that name a remote resource.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use domls::{Document, LSException, LSInput, LSParser, Node, NodeType, ResourceRequest, parameter};
use domls_conformance::{Case, Outcome};

fn main() -> ExitCode {
    domls_conformance::run("xinclude", |folder| {
        let table = fs::read_to_string(folder.join("cases.tsv")).unwrap();
        let case = |line: &str| {
            let cells: Vec<_> = line.split('\t').collect();
            let [id, input, outcome, expected, features, "no", ..] = cells[..] else { return None };
            let test = Test {
                input: folder.join(input),
                expected: (outcome == "success").then(|| folder.join(expected)),
                reads_entities: !features.contains("unexpanded-entities"),
            };
            Some(Case::new(id, move || test.check()))
        };
        table.lines().skip(1).filter_map(case).collect()
    })
}

struct Test {
    input: PathBuf,
    /// `None` if the load must fail.
    expected: Option<PathBuf>,
    reads_entities: bool,
}

impl Test {
    fn check(&self) -> Outcome {
        let (found, expected) = match (self.load(&self.input, true), &self.expected) {
            (Err(_), None) => return Ok(()),
            (Ok(_), None) => return Err("it loads".to_owned()),
            (Err(error), Some(_)) => return Err(format!("it fails with {}", error.error_type())),
            (Ok(found), Some(expected)) => (found, expected),
        };
        let expected = self.load(expected, false).map_err(|error| error.to_string())?;
        let (found, expected) = (outline(&found), outline(&expected));
        match (0..found.len().max(expected.len())).find(|&at| found.get(at) != expected.get(at)) {
            Some(at) => Err(format!("expected {}, got {}", line(&expected, at), line(&found, at))),
            None => Ok(()),
        }
    }

    fn load(&self, path: &Path, includes: bool) -> Result<Document, LSException> {
        let mut parser = LSParser::new();
        let config = parser.dom_config_mut();
        config.set(parameter::XINCLUDE, includes).unwrap();
        config.set(parameter::ALLOW_LOCAL_FILES, self.reads_entities).unwrap();
        if !self.reads_entities {
            config.set_resource_resolver(|request: &ResourceRequest<'_>| {
                let is_include = request.resource_type == "http://www.w3.org/2001/XInclude";
                let is_relative = !request.system_id.contains(':');
                (is_include && is_relative).then(|| LSInput::from_uri(request.system_id))
            });
        }
        parser.parse(LSInput::from_path(path))
    }
}

fn line(outline: &[String], at: usize) -> &str {
    outline.get(at).map_or("nothing", String::as_str)
}

/// A line for each node, without the doctype and the namespace declarations.
fn outline(document: &Document) -> Vec<String> {
    let nodes = document.as_node().descendants();
    nodes.filter(|node| node.node_type() != NodeType::DocumentType).map(describe).collect()
}

fn describe(node: Node<'_>) -> String {
    let name = |node: Node<'_>| match node.namespace_uri() {
        Some(namespace) if node.prefix() != Some("xml") => {
            format!("{{{namespace}}}{}", node.node_name())
        }
        _ => node.node_name().to_owned(),
    };
    let attributes = node.attributes().filter(|attribute| !attribute.is_namespace_declaration());
    let mut parts: Vec<_> =
        attributes.map(|it| format!("{}={:?}", name(it.as_node()), it.value())).collect();
    parts.sort();
    parts.extend(node.node_value().map(|value| format!("{value:?}")));
    format!("{}[{}] at depth {}", name(node), parts.join(" "), node.ancestors().count())
}
