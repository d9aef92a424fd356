//! From a tree, or from a program's calls, to markup.

mod canonical;
mod chain;
mod conveniences;
mod emitter;
mod file_format;
mod filter;
mod filtering;
mod fit_to_dtd;
mod html;
mod inherit;
mod layout;
mod ls_serializer;
mod method;
mod node_set;
mod normalize_document;
mod output_dtd;
mod preserve;
mod references;
mod run;
mod xml_writer;

pub use filter::LSSerializerFilter;
pub use ls_serializer::LSSerializer;
pub use node_set::{CanonicalMethod, Canonicalizer};
pub use xml_writer::{AttributeDefault, XmlWriter};
