//! Real schemas with real instances, each judged as a tree, while loading, and as a stream.

use std::collections::HashMap;
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};

use domls::{
    DOMConfiguration, Document, ErrorKind, LSInput, LSParser, ResourceRequest, Schema, XmlReader,
};
use domls_conformance::{Case, Outcome, archive};

fn main() -> ExitCode {
    domls_conformance::run("schemas.tar.xz", |archive| {
        let folder = archive::unpack(archive, env!("CARGO_TARGET_TMPDIR"));
        let mut shared = HashMap::<String, Arc<OnceLock<Result<Schema, String>>>>::new();
        let case = |row: Vec<String>| {
            let (folder, compiled) =
                (folder.clone(), Arc::clone(shared.entry(row[0].clone()).or_default()));
            Case::new(row[1].clone(), move || {
                let schema = compiled.get_or_init(|| compile(&folder, &row[0])).clone()?;
                judge(&schema, &folder.join(&row[1]), row[2] == "valid")
            })
        };
        archive::cases(&folder).into_iter().map(case).collect()
    })
}

/// The suite's catalog maps web addresses to its files. Nothing is fetched.
fn compile(folder: &Path, schema: &str) -> Result<Schema, String> {
    let catalog = Document::load(folder.join("catalog.xml")).map_err(|error| error.to_string())?;
    let mut config = DOMConfiguration::for_parser();
    config.set_resource_resolver(|request: &ResourceRequest<'_>| {
        let mut entries = catalog.document_element()?.child_elements();
        let entry = entries.find(|it| {
            it.attribute("systemId").or(it.attribute("name")) == Some(request.system_id)
        })?;
        Some(LSInput::from_path(folder.join(entry.attribute("uri")?)))
    });
    Schema::from_inputs([LSInput::from_path(folder.join(schema))], &config)
        .map_err(|error| error.to_string())
}

fn judge(schema: &Schema, instance: &Path, is_valid: bool) -> Outcome {
    let mut parser = LSParser::new();
    parser.dom_config_mut().set_schema(schema);

    let reader = XmlReader::with_config(LSInput::from_path(instance), parser.dom_config());
    let errors = [
        (
            "as a tree",
            Document::load(instance)
                .map_err(|it| it.error().clone())
                .and_then(|it| schema.validate(&it))
                .err(),
        ),
        ("as a stream", reader.and_then(|mut it| it.check(&[])).err().map(|it| it.error().clone())),
        (
            "while loading",
            parser.parse(LSInput::from_path(instance)).err().map(|it| it.error().clone()),
        ),
    ];
    errors.into_iter().try_for_each(|(way, error)| match error {
        None if !is_valid => Err(format!("it is accepted {way}")),
        Some(error)
            if is_valid
                || !matches!(error.kind(), ErrorKind::Invalid | ErrorKind::NotWellFormed) =>
        {
            Err(format!("{way}: {error}"))
        }
        _ => Ok(()),
    })
}
