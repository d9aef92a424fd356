//! The documents to measure on.

mod groups;
mod many_namespaces;
pub mod rewrite;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use clap::Args;

use crate::reference::Reference;
pub use groups::Group;

/// A small input is repeated in one timing up to this size, since once is too short for the clock.
const BYTES_PER_TIMING: usize = 250_000;

pub struct Input {
    pub name: String,
    pub group: Group,
    pub text: String,
    /// Made on first use, so that a profile does not show it.
    reference: OnceCell<Result<Reference>>,
}

impl Input {
    fn new(name: &str, group: Group, text: String) -> Self {
        Self { name: name.to_owned(), group, text, reference: OnceCell::new() }
    }

    fn read(path: &Path, group: Group) -> Result<Self> {
        let text = std::fs::read_to_string(path)
            .with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Self::new(&path.file_name().unwrap_or_default().to_string_lossy(), group, text))
    }

    pub fn reference(&self) -> Result<&Reference> {
        let reference = self.reference.get_or_init(|| Reference::new(self.text.as_bytes()));
        reference.as_ref().map_err(|error| anyhow!("libxml2 gives no reference: {error}"))
    }

    /// How often the work is done in one measurement.
    pub fn repeats(&self) -> usize {
        (BYTES_PER_TIMING / self.text.len().max(1)).max(1)
    }

    pub fn megabytes(&self) -> f64 {
        self.text.len() as f64 / 1e6
    }
}

#[derive(Args)]
pub struct InputChoice {
    /// Your own documents, in UTF-8
    files: Vec<PathBuf>,
    /// Use only these groups of inputs [default: all, or none if files are given]
    #[arg(long, value_name = "GROUP", value_delimiter = ',')]
    groups: Vec<Group>,
    /// Use only the inputs with these names
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    inputs: Vec<String>,
}

impl InputChoice {
    /// The chosen inputs, group by group.
    pub fn read(&self) -> Result<Vec<Input>> {
        let mut inputs = Vec::new();
        if self.files.is_empty() || !self.groups.is_empty() {
            for group in crate::chosen(&self.groups) {
                inputs.extend(group.inputs()?);
            }
        }
        for path in &self.files {
            inputs.push(Input::read(path, Group::Given)?);
        }
        for name in &self.inputs {
            ensure!(inputs.iter().any(|input| input.name == *name), "no input is named {name}");
        }
        inputs.retain(|input| self.inputs.is_empty() || self.inputs.contains(&input.name));
        Ok(inputs)
    }
}
