//! Editing files that people maintain: places in the source, layout, and subtrees to carry around.

mod fragment;
mod fragment_node;
mod indentation;
mod layout;
mod path_filter;

pub use fragment::Fragment;
pub use fragment_node::{FragmentAttribute, FragmentElement, FragmentNode};
pub use path_filter::PathFilter;
