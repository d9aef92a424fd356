//! Editing files that people maintain: places in the source, layout, and subtrees to carry around.

mod as_loaded;
mod format;
mod fragment;
mod fragment_node;
mod indentation;
mod layout;
mod lines;
mod outer_prefixes;
mod path_filter;
mod placement;
mod snippet;
mod text_elements;

pub use format::Formatter;
pub use fragment::Fragment;
pub use fragment_node::{FragmentAttribute, FragmentElement, FragmentNode};
pub use path_filter::PathFilter;
