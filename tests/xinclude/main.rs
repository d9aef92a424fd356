//! XInclude: what is included, how it fails, and how it goes with other features.

mod content;
mod errors;
mod features;

use std::fs;

use domls::{Document, LSException, LSInput, LSParser, parameter};
use tempfile::TempDir;

/// Spells out each `<include` as an element of XInclude.
fn spelled(xml: &str) -> String {
    xml.replace("<include", "<xi:include xmlns:xi='http://www.w3.org/2001/XInclude'")
        .replace("</include", "</xi:include")
        .replace("fallback", "xi:fallback")
}

/// Files, of which `in.xml` is the one that is loaded.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name.as_ref());
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, spelled(content.as_ref())).unwrap();
        }
        Self(folder)
    }

    fn input(&self) -> LSInput<'static> {
        LSInput::from_path(self.0.path().join("in.xml"))
    }

    fn load(&self) -> Result<Document, LSException> {
        parser().parse(self.input())
    }

    fn root(&self) -> String {
        self.load().unwrap().document_element().unwrap().to_string()
    }
}

fn parser<'h>() -> LSParser<'h> {
    let mut parser = LSParser::lossless();
    parser.dom_config_mut().set(parameter::XINCLUDE, true).unwrap();
    parser.dom_config_mut().set(parameter::ALLOW_LOCAL_FILES, true).unwrap();
    parser
}
