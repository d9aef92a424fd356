//! The W3C XML Schema Test Suite. Each instance is judged both as a stream and as a tree.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, OnceLock};

use domls::{
    DOMConfiguration, Document, ErrorKind, LSException, LSInput, LSParser, Schema, XmlReader,
    parameter,
};
use domls_conformance::{Case, Outcome, archive};
use url::Url;

const XSI: Option<&str> = Some("http://www.w3.org/2001/XMLSchema-instance");

/// How many cases of each kind have passed, and how many have run.
static TALLY: Mutex<BTreeMap<String, [usize; 2]>> = Mutex::new(BTreeMap::new());

/// The documents of one schema, which is compiled once for all its cases.
struct Documents {
    paths: Vec<PathBuf>,
    schema: OnceLock<Result<Schema, LSException>>,
}

impl Documents {
    fn schema(&self) -> &Result<Schema, LSException> {
        let inputs = self.paths.iter().map(LSInput::from_path);
        self.schema.get_or_init(|| Schema::from_inputs(inputs, &DOMConfiguration::for_parser()))
    }

    /// Whether the instance's hints name a file that is not among them.
    fn lack_hints_of(&self, instance: &Document) -> bool {
        let root = instance.document_element().unwrap();
        let paired =
            root.get_attribute_ns(XSI, "schemaLocation").split_whitespace().skip(1).step_by(2);
        let mut hints = paired.chain(root.attribute_ns(XSI, "noNamespaceSchemaLocation"));
        self.paths.is_empty()
            || hints.any(|hint| !self.paths.iter().any(|path| path.ends_with(hint)))
    }
}

fn main() -> ExitCode {
    let code = domls_conformance::run("xsts.tar.xz", |archive| {
        collect(&archive::unpack(archive, env!("CARGO_TARGET_TMPDIR")))
    });
    for (kind, [passed, all]) in TALLY.lock().unwrap().iter() {
        println!("{kind}s: {passed} of {all}");
    }
    code
}

fn collect(folder: &Path) -> Vec<Case> {
    let mut shared = HashMap::new();
    let case = |row: Vec<String>| {
        let [id, _, kind, schemas, instance, expected, ..] = &row[..] else { panic!("{row:?}") };
        let documents = Arc::clone(shared.entry(schemas.clone()).or_insert_with(|| {
            let paths = schemas.split_whitespace().map(|path| folder.join(path)).collect();
            Arc::new(Documents { paths, schema: OnceLock::new() })
        }));
        let instance = (kind == "instance").then(|| folder.join(instance));
        let (kind, is_valid) = (format!("{expected} {kind}"), expected == "valid");
        let folder = folder.to_owned();
        Case::new(id, move || {
            let verdict = match &instance {
                Some(instance) => judge_instance(&documents, instance),
                None => Ok(documents.schema().as_ref().map(drop).map_err(Clone::clone)),
            };
            let outcome = verdict.and_then(|verdict| compare(verdict, is_valid));
            let mut tally = TALLY.lock().unwrap();
            let [passed, all] = tally.entry(kind).or_default();
            *passed += usize::from(outcome.is_ok());
            *all += 1;
            outcome.map_err(|message| message.replace(folder.to_str().unwrap(), ""))
        })
    };
    archive::cases(folder).into_iter().map(case).collect()
}

fn compare(verdict: Result<(), LSException>, is_valid: bool) -> Outcome {
    match verdict {
        Ok(()) if !is_valid => Err("it is accepted".to_owned()),
        Err(error) if is_valid || matches!(error.kind(), ErrorKind::Io | ErrorKind::Limit) => {
            Err(format!("{}: {}", error.error_type(), error.message()))
        }
        _ => Ok(()),
    }
}

fn judge_instance(documents: &Documents, path: &Path) -> Result<Result<(), LSException>, String> {
    let mut parser = LSParser::new();
    parser.dom_config_mut().set(parameter::ALLOW_LOCAL_FILES, true).unwrap();
    let mut tree = match parser.parse(LSInput::from_path(path)) {
        Ok(tree) => tree,
        Err(error) => return Ok(Err(error)),
    };
    let config = parser.dom_config_mut();
    config.set(parameter::VALIDATE, true).unwrap();
    config.set(parameter::SCHEMA_TYPE, "http://www.w3.org/2001/XMLSchema").unwrap();
    let as_tree = if documents.lack_hints_of(&tree) {
        let uris: Vec<String> =
            documents.paths.iter().map(|it| Url::from_file_path(it).unwrap().into()).collect();
        config.set(parameter::SCHEMA_LOCATION, &uris.join(" ")).unwrap();
        tree.normalize_document(config).map(drop)
    } else {
        let schema = documents
            .schema()
            .as_ref()
            .map_err(|error| format!("its schema is refused: {}", error.message()))?;
        config.set_schema(schema);
        schema.validate(&tree)
    };
    let as_stream =
        XmlReader::with_config(LSInput::from_path(path), config).and_then(|mut it| it.check(&[]));
    match (as_tree, as_stream) {
        // A case that names no schema is invalid also if its hints lead to a wrong one.
        (_, Err(error)) if error.kind() == ErrorKind::Schema && !documents.paths.is_empty() => {
            Err(format!("its schema is refused: {}", error.message()))
        }
        (as_tree, as_stream) if as_tree.is_ok() == as_stream.is_ok() => Ok(as_stream.map(drop)),
        (as_tree, as_stream) => {
            Err(format!("as a tree {as_tree:?}, but as a stream {as_stream:?}"))
        }
    }
}
