//! Cases of XPath 1.0 from the test suites of Xalan, pugixml and libxml2.

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use domls::{Bindings, Document, PathNode, PathValue, Prefixes, XmlPath};
use domls_conformance::{Case, Outcome};
use serde_json::Value;

fn main() -> ExitCode {
    domls_conformance::run("xpath", |folder| {
        let case = |line: &str| {
            let case: Value = serde_json::from_str(line).unwrap();
            let document = folder.join(text(&case["document"]));
            Case::new(text(&case["id"]).to_owned(), move || check(&case, &document))
        };
        fs::read_to_string(folder.join("cases.jsonl")).unwrap().lines().map(case).collect()
    })
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn check(case: &Value, document: &Path) -> Outcome {
    let document = Document::load(document).map_err(|error| error.to_string())?;
    let context = document.evaluate(text(&case["context"])).unwrap().nodes()[0];
    let namespaces = case["namespaces"].as_object().unwrap().iter();
    let prefixes: Prefixes = namespaces.map(|(prefix, uri)| (prefix, text(uri))).collect();
    let mut bindings = Bindings::from(prefixes.clone());
    for (name, value) in case["variables"].as_object().into_iter().flatten() {
        let name = match name.split_once(':') {
            Some((prefix, local)) => format!("{{{}}}{local}", prefixes.get(prefix).unwrap()),
            None => name.clone(),
        };
        bindings = bindings.with_variable(name, value_of(value, &document));
    }
    let expression = text(&case["expression"]);
    let found = XmlPath::with_bindings(expression, &bindings)
        .and_then(|path| Ok((path.evaluate(context)?, path)));
    let ((found, path), expected) = match (found, text(&case["expected"]["type"])) {
        (Err(_), "error") => return Ok(()),
        (Err(error), _) => return Err(error.to_string()),
        (Ok(_), "error") => return Err(format!("`{expression}` is accepted")),
        (Ok(found), _) => (found, value_of(&case["expected"], &document)),
    };
    let is_right = match (&found, &expected) {
        (PathValue::Nodes(found), PathValue::Nodes(expected)) => are_alike(found, expected),
        (PathValue::Number(_), PathValue::Number(_)) => {
            found.string() == text(&case["expected"]["value"])
        }
        _ => found == expected,
    };
    if !is_right {
        return Err(format!("`{expression}`: expected {expected:?}, got {found:?}"));
    }
    // `select` may take another way than `evaluate`.
    let nodes = found.nodes().iter().filter_map(|node| node.as_node());
    match context.as_node() {
        Some(context) if !path.select(context).eq(nodes) => Err("`select` differs".to_owned()),
        _ => Ok(()),
    }
}

/// The attributes of one element, and its namespace nodes, may come in any order.
fn are_alike(found: &[PathNode<'_>], expected: &[PathNode<'_>]) -> bool {
    let group = |node: &PathNode<'_>| match node.as_namespace() {
        Some((element, ..)) => (element.id(), "namespace"),
        None => {
            let node = node.as_node().unwrap();
            let owner = node.as_attr().and_then(|attribute| attribute.owner_element());
            owner.map_or((node.id(), "self"), |owner| (owner.id(), "attribute"))
        }
    };
    found.iter().map(group).eq(expected.iter().map(group))
        && expected.iter().all(|node| found.contains(node))
}

fn value_of<'doc>(value: &Value, document: &'doc Document) -> PathValue<'doc> {
    let content = &value["value"];
    match text(&value["type"]) {
        "boolean" => content.as_bool().unwrap().into(),
        "number" => text(content).parse::<f64>().unwrap().into(),
        "string" => text(content).into(),
        _ => {
            let locators = content.as_array().unwrap().iter();
            locators.map(|locator| locate(text(locator), document)).collect::<Vec<_>>().into()
        }
    }
}

/// A locator is a path, but for how it names an attribute's namespace and the default namespace.
fn locate<'doc>(locator: &str, document: &'doc Document) -> PathNode<'doc> {
    let path = if let Some((element, name)) = locator.split_once("@{") {
        let (uri, local) = name.rsplit_once('}').unwrap();
        format!("{element}@*[namespace-uri() = '{uri}' and local-name() = '{local}']")
    } else if locator.ends_with("::") {
        format!("{locator}*[name() = '']")
    } else {
        locator.to_owned()
    };
    let nodes = document.evaluate(&path).unwrap();
    assert_eq!(nodes.nodes().len(), 1, "{locator}");
    nodes.nodes()[0]
}
