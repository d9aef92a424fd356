//! The libraries under test, behind one interface.

mod native;
pub mod ours;
pub mod pugixml;
pub mod pugixml_paths;
pub mod quick;
pub mod rust;

use anyhow::{Result, bail};
use clap::ValueEnum;

/// Serialized XML, in whatever buffer its library gave.
pub type Output = Box<dyn AsRef<[u8]>>;

/// A buffer that is large enough from the start, so that no writer pays for growing it.
fn output_buffer(expected_len: usize) -> Vec<u8> {
    Vec::with_capacity(expected_len + expected_len / 4 + 256)
}

/// A loaded document. A method gives `None` where the library lacks the feature.
pub trait Tree {
    fn count_elements(&self) -> usize;

    fn save(&self) -> Option<Result<Output>> {
        None
    }

    /// Canonical XML 1.0 with comments.
    fn canonical(&self) -> Option<Result<Output>> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Peer {
    Domls,
    Pugixml,
    Libxml2,
    Xerces,
    Roxmltree,
    Xmloxide,
    Uppsala,
    #[value(skip)]
    QuickXml,
    /// No library: a copy of the source's bytes.
    #[value(skip)]
    PlainCopy,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Domls => "domls",
            Self::Pugixml => "pugixml",
            Self::Libxml2 => "libxml2",
            Self::Xerces => "Xerces-C",
            Self::Roxmltree => "roxmltree",
            Self::Xmloxide => "xmloxide",
            Self::Uppsala => "uppsala",
            Self::QuickXml => "quick-xml",
            Self::PlainCopy => "a plain copy",
        }
    }

    pub fn load(self, input: &[u8]) -> Result<Box<dyn Tree + '_>> {
        Ok(match self {
            Self::Domls => Box::new(domls::Document::from_bytes(input)?),
            Self::Pugixml => Box::new(native::PUGIXML.load(input)?),
            Self::Libxml2 => Box::new(native::LIBXML2.load(input)?),
            Self::Xerces => Box::new(native::XERCES.load(input)?),
            Self::Roxmltree => Box::new(rust::load_roxmltree(str::from_utf8(input)?)?),
            Self::Xmloxide => Box::new(xmloxide::Document::parse_str(str::from_utf8(input)?)?),
            Self::Uppsala => Box::new(uppsala::parse(str::from_utf8(input)?)?),
            Self::QuickXml | Self::PlainCopy => bail!("{} has no tree", self.name()),
        })
    }

    /// Whether its tree points into the caller's input, which then counts as heap held.
    pub fn borrows_input(self) -> bool {
        matches!(self, Self::Roxmltree | Self::Uppsala)
    }
}
