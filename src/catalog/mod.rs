//! OASIS XML Catalogs 1.1: local copies for the identifiers that documents use.

mod entries;
mod files;
mod grants;
mod identifiers;
mod lookup;
mod rewrite;
mod xml_catalog;

pub use xml_catalog::Catalog;
