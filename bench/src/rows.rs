//! The kinds of work that are measured, and what each is compared with.

use clap::ValueEnum;

use crate::peers::Peer;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Row {
    Load,
    Parse,
    ParseFilter,
    Save,
    Write,
    SaveBuilt,
    SaveFilter,
    SavePathFilter,
    Pretty,
    Utf16,
    Utf16Units,
    Build,
    RoundTrip,
    XmlWriter,
    Preserve,
    Canonical,
    Heap,
    TenfoldTime,
    TenfoldHeap,
}

impl Row {
    pub fn title(self) -> &'static str {
        match self {
            Self::Load => "Load with `Document::from_bytes`",
            Self::Parse => "Load with `LSParser::new()`",
            Self::ParseFilter => "Load with a closure filter",
            Self::Save => "Save with `write_to_string`",
            Self::Write => "Save with `write`",
            Self::SaveBuilt => "Save of a tree built through the API",
            Self::SaveFilter => "Save with a closure filter",
            Self::SavePathFilter => "Save with a `PathFilter`",
            Self::Pretty => "Pretty-print",
            Self::Utf16 => "Save as UTF-16 with `write`",
            Self::Utf16Units => "Save with `write_to_utf16`",
            Self::Build => "Build a tree",
            Self::RoundTrip => "Load and save",
            Self::XmlWriter => "Write events with `XmlWriter`",
            Self::Preserve => "Preserving save after one edit",
            Self::Canonical => "Canonical form",
            Self::Heap => "Heap after load",
            Self::TenfoldTime => "Time to load and save ten times the input",
            Self::TenfoldHeap => "Heap for ten times the input",
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Heap => "bytes per input byte",
            Self::TenfoldTime | Self::TenfoldHeap => "times that for the input",
            _ => "MB/s",
        }
    }

    /// Whether a lower figure is better.
    pub fn is_cost(self) -> bool {
        matches!(self, Self::Heap | Self::TenfoldTime | Self::TenfoldHeap)
    }

    /// The peer whose figure divides ours. Without one, our figure is a ratio already.
    pub fn rival(self) -> Option<Peer> {
        match self {
            Self::XmlWriter => Some(Peer::QuickXml),
            Self::Preserve => Some(Peer::PlainCopy),
            Self::Canonical => Some(Peer::Libxml2),
            Self::TenfoldTime | Self::TenfoldHeap => None,
            _ => Some(Peer::Pugixml),
        }
    }

    /// Whether other peers than the rival take part.
    pub fn is_for_all_peers(self) -> bool {
        matches!(self, Self::Load | Self::Save | Self::RoundTrip | Self::Canonical | Self::Heap)
    }

    /// domls, the rival, and those of `wanted` that take part.
    pub fn peers(self, wanted: &[Peer]) -> Vec<Peer> {
        let mut peers = vec![Peer::Domls];
        peers.extend(self.rival());
        for peer in wanted {
            if self.is_for_all_peers() && !peers.contains(peer) {
                peers.push(*peer);
            }
        }
        peers
    }
}
