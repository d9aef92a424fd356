//! The other Rust trees.

use anyhow::Result;
use xmloxide::serial::c14n::{C14nOptions, canonicalize};

use super::{Output, Tree};

pub fn load_roxmltree(text: &str) -> Result<roxmltree::Document<'_>> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    Ok(roxmltree::Document::parse_with_options(text, options)?)
}

impl Tree for roxmltree::Document<'_> {
    fn count_elements(&self) -> usize {
        self.descendants().filter(roxmltree::Node::is_element).count()
    }
}

impl Tree for xmloxide::Document {
    fn count_elements(&self) -> usize {
        self.descendants(self.root()).filter(|&node| self.is_element(node)).count()
    }

    fn save(&self) -> Option<Result<Output>> {
        Some(Ok(Box::new(xmloxide::serial::serialize(self))))
    }

    fn canonical(&self) -> Option<Result<Output>> {
        Some(Ok(Box::new(canonicalize(self, &C14nOptions::default()))))
    }
}

impl Tree for uppsala::Document<'_> {
    fn count_elements(&self) -> usize {
        self.descendants(self.root()).iter().filter(|&&node| self.element(node).is_some()).count()
    }

    fn save(&self) -> Option<Result<Output>> {
        let options = uppsala::XmlWriteOptions::compact().with_doctype(true);
        Some(Ok(Box::new(self.to_xml_with_options(&options))))
    }
}
