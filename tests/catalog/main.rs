//! XML catalogs: look-ups, and what they let a document read.

mod access;
mod lookup;

use std::fs;
use std::path::PathBuf;

use domls::{Catalog, LSInput, LSParser};
use tempfile::TempDir;
use url::Url;

struct Folder(TempDir);

impl Folder {
    /// A folder whose `catalog.xml` has these entries.
    fn with_entries(entries: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write_catalog("catalog.xml", entries);
        folder
    }

    fn write(&self, name: &str, content: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn write_catalog(&self, name: &str, entries: &str) {
        let namespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog";
        self.write(name, &format!("<catalog xmlns='{namespace}'>{entries}</catalog>"));
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    fn catalog(&self) -> Catalog {
        Catalog::load(self.path("catalog.xml")).unwrap()
    }

    fn parser(&self) -> LSParser<'static> {
        let mut parser = LSParser::new();
        parser.dom_config_mut().set_resource_resolver(self.catalog());
        parser
    }

    /// The root's text, when nothing but the catalog allows other files.
    fn text_of(&self, xml: &str) -> String {
        let input = LSInput::from_string(xml).with_system_id(self.uri("in.xml"));
        let document = self.parser().parse(input).unwrap();
        document.document_element().unwrap().text_content().into_owned()
    }
}
