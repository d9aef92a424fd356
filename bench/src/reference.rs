//! What a right result is, going by libxml2's reading of the input.

use std::cell::RefCell;
use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};
use unicode_normalization::UnicodeNormalization;

use crate::inputs::rewrite::without_blanks;
use crate::peers::rust::load_roxmltree;
use crate::peers::{Peer, Tree};

pub struct Reference {
    elements: usize,
    canonical: String,
    /// Outputs that were found right. Many rows give the same one, and libxml2 is slow.
    accepted: RefCell<HashSet<Vec<u8>>>,
}

impl Reference {
    pub fn new(document: &[u8]) -> Result<Self> {
        let tree = Peer::Libxml2.load(document)?;
        let canonical = tree.canonical().context("no canonical form")??;
        let canonical = str::from_utf8((*canonical).as_ref())?.to_owned();
        Ok(Self { elements: tree.count_elements(), canonical, accepted: RefCell::default() })
    }

    pub fn check_element_count(&self, tree: &dyn Tree) -> Result<()> {
        let found = tree.count_elements();
        ensure!(found == self.elements, "{found} elements instead of {}", self.elements);
        Ok(())
    }

    /// Checks all that a tree holds, by writing it out.
    pub fn check_content(&self, tree: &dyn Tree) -> Result<()> {
        self.check_saved((*tree.save().context("the tree cannot be saved")??).as_ref())
    }

    pub fn check_canonical(&self, canonical: &[u8]) -> Result<()> {
        ensure!(canonical == self.canonical.as_bytes(), "the canonical form is not libxml2's");
        Ok(())
    }

    pub fn check_saved(&self, saved: &[u8]) -> Result<()> {
        if !self.accepted.borrow().contains(saved) {
            check_same(&self.canonical, &canonical_form(saved)?)?;
            self.accepted.borrow_mut().insert(saved.to_vec());
        }
        Ok(())
    }

    /// Only white space between tags may differ, and the root's first child must be indented.
    pub fn check_indented(&self, saved: &[u8]) -> Result<()> {
        let canonical = canonical_form(saved)?;
        check_same(&without_blanks(&self.canonical), &without_blanks(&canonical))?;
        let document = load_roxmltree(&canonical)?;
        let root = document.root_element();
        let mut texts = root.children().filter(|node| node.is_text()).flat_map(|node| node.text());
        let is_list = self.elements > 1 && texts.all(|text| text.trim_ascii().is_empty());
        ensure!(!is_list || root.text() == Some("\n  "), "the output is not indented");
        Ok(())
    }

    pub fn check_utf16_bytes(&self, saved: &[u8]) -> Result<()> {
        let (pairs, odd_byte) = saved.as_chunks();
        ensure!(odd_byte.is_empty(), "the output has an odd length");
        let unit = match pairs.first() {
            Some([0xFF, 0xFE]) => u16::from_le_bytes,
            Some([0xFE, 0xFF]) => u16::from_be_bytes,
            _ => bail!("the output has no byte order mark"),
        };
        self.check_utf16_units(&pairs[1..].iter().copied().map(unit).collect::<Vec<_>>())
    }

    /// The XML declaration is left out, since it does not fit the decoded text.
    pub fn check_utf16_units(&self, saved: &[u16]) -> Result<()> {
        let text = String::from_utf16(saved)?;
        let declaration = text.strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
        self.check_saved(declaration.map_or(&*text, |(_, body)| body).as_bytes())
    }
}

fn canonical_form(saved: &[u8]) -> Result<String> {
    Ok(Reference::new(saved).context("the output is not well-formed")?.canonical)
}

/// An `LSSerializer` normalizes characters by default, so their NFC form is right too.
fn check_same(expected: &str, found: &str) -> Result<()> {
    let is_same = found == expected || expected.nfc().eq(found.chars());
    ensure!(is_same, "the canonical form differs from the input's");
    Ok(())
}
