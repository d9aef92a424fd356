//! Look-ups in OASIS XML Catalogs, from the tests of libxml2 and of xmlresolver. No result is opened.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use domls::Catalog;
use domls_conformance::{Case, Outcome};
use url::Url;

fn main() -> ExitCode {
    domls_conformance::run("catalogs", |folder| {
        let table = fs::read_to_string(folder.join("cases.tsv")).unwrap();
        let case = |line: &str| {
            let cells: Vec<_> = line.split('\t').map(|cell| cell.replace("\\t", "\t")).collect();
            let folder = folder.to_owned();
            Case::new(cells[0].clone(), move || check(&folder, &cells))
        };
        table.lines().skip(1).map(case).collect()
    })
}

fn check(folder: &Path, cells: &[String]) -> Outcome {
    let [_, catalogs, kind, public_id, system_id, expected, ..] = cells else {
        return Err("the row is too short".to_owned());
    };
    let paths: Vec<PathBuf> = catalogs.split(' ').map(|name| folder.join(name)).collect();
    let catalog = Catalog::load_all(&paths).map_err(|error| error.to_string())?;
    let found = match kind.as_str() {
        "uri" => catalog.resolve_uri(system_id),
        _ => catalog.resolve_external_id(present(public_id), present(system_id)),
    };
    let base = Url::from_file_path(&paths[0]).unwrap();
    let expected = present(expected).map(|uri| base.join(uri).unwrap().to_string());
    if found == expected { Ok(()) } else { Err(format!("expected {expected:?}, got {found:?}")) }
}

fn present(cell: &str) -> Option<&str> {
    (cell != "-").then_some(cell)
}
