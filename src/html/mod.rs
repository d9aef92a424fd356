//! Facts about HTML 4.01 and today's HTML, as the `html` and `xhtml` output methods use them.
//!
//! The names of elements and attributes may be in any letter case. Those of entities may not,
//! since `&Auml;` and `&auml;` differ.
//!
//! ```
//! use domls::html;
//!
//! assert!(html::is_void("BR"));
//! assert!(html::closes("div", "p"));
//! assert!(html::is_boolean_attribute("input", "checked"));
//! assert_eq!(html::entity_text("euro"), Some("€"));
//! assert_eq!(html::entity_name('…'), Some("hellip"));
//! ```

mod attributes;
mod elements;
mod entities;
mod folded;

pub use self::attributes::{is_boolean_attribute, is_uri_attribute};
pub(crate) use self::elements::Traits;
pub use self::elements::{
    closes, has_optional_end_tag, is_element_only, is_end_tag_usually_omitted, is_void,
    preserves_space,
};
pub(crate) use self::entities::is_html_4_entity;
pub use self::entities::{entity_name, entity_text};
pub(crate) use self::folded::Folded;

/// The namespace of HTML elements.
pub const XHTML_NAMESPACE: &str = "http://www.w3.org/1999/xhtml";
/// The namespace of SVG elements.
pub const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
/// The namespace of MathML elements.
pub const MATHML_NAMESPACE: &str = "http://www.w3.org/1998/Math/MathML";
pub(crate) const XLINK_NAMESPACE: &str = "http://www.w3.org/1999/xlink";
