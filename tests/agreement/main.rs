//! Loading, streaming, saving and `normalize_document` apply the same rules, so they must agree.

#[path = "../common/content.rs"]
mod content;

mod base_uri;
mod characters;
mod entities;
mod full_normalization;
mod random;
mod support;
mod validation;
mod white_space;
mod xmllint;
