//! The work that only pugixml is asked for, through shims/pugixml.cpp.

use std::ffi::c_void;
use std::ptr::NonNull;

use anyhow::Result;

use super::Output;
use super::native::{Bytes, NativeTree, PUGIXML};
use crate::steps::{Step, Steps};

// SAFETY: the shim defines these with the same signatures.
unsafe extern "C" {
    fn pugixml_load_without_blanks(data: *const u8, len: usize) -> Option<NonNull<c_void>>;
    fn pugixml_build(steps: *const Step, len: usize, strings: *const u8)
    -> Option<NonNull<c_void>>;
    fn pugixml_save_indented(tree: NonNull<c_void>, expected_len: usize) -> Bytes;
    fn pugixml_save_utf16(tree: NonNull<c_void>, expected_len: usize) -> Bytes;
}

/// Loads `input` without its white space, and gives the work of saving it indented.
pub fn indented_saver(input: &[u8]) -> Result<impl Fn() -> Result<Output>> {
    // SAFETY: the shim reads `input` only during the call, and gives a new tree of pugixml's.
    let tree = unsafe {
        PUGIXML.adopt(pugixml_load_without_blanks(input.as_ptr(), input.len()), 2 * input.len())?
    };
    // SAFETY: the tree and the function are both pugixml's.
    Ok(move || unsafe { tree.write(pugixml_save_indented) })
}

/// Loads `input`, and gives the work of saving it as UTF-16.
pub fn utf16_saver(input: &[u8]) -> Result<impl Fn() -> Result<Output>> {
    let mut tree = PUGIXML.load(input)?;
    tree.expected_len = 2 * input.len();
    // SAFETY: the tree and the function are both pugixml's.
    Ok(move || unsafe { tree.write(pugixml_save_utf16) })
}

pub fn build(steps: &Steps, expected_len: usize) -> Result<NativeTree> {
    let (list, strings) = (steps.list(), steps.strings());
    // SAFETY: each span lies in `strings` and has a zero byte after it. The shim copies what it
    // reads, and gives a new tree of pugixml's.
    unsafe {
        PUGIXML.adopt(pugixml_build(list.as_ptr(), list.len(), strings.as_ptr()), expected_len)
    }
}
