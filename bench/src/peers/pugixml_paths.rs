//! XPath in pugixml, through shims/pugixml_paths.cpp.

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::NonNull;

use anyhow::{Context, Result};

use super::native::{NativeTree, PUGIXML};

type Handle = NonNull<c_void>;
type Found = unsafe extern "C" fn(*mut c_void, *const c_char);

// SAFETY: the shim defines these with the same signatures.
unsafe extern "C" {
    fn pugixml_compile(expression: *const c_char) -> Option<Handle>;
    fn pugixml_release_query(query: Handle);
    fn pugixml_evaluate(query: Handle, tree: Handle) -> usize;
    fn pugixml_describe(query: Handle, tree: Handle, found: Found, state: *mut c_void);
}

/// A compiled expression and the tree that it runs on.
pub struct Query {
    compiled: Handle,
    tree: NativeTree,
}

impl Query {
    pub fn new(expression: &str, xml: &str) -> Result<Self> {
        let (tree, text) = (PUGIXML.load(xml.as_bytes())?, CString::new(expression)?);
        // SAFETY: the shim reads the text only during the call.
        let compiled = unsafe { pugixml_compile(text.as_ptr()) };
        Ok(Self { compiled: compiled.context("pugixml refuses the expression")?, tree })
    }

    pub fn evaluate(&self) -> usize {
        // SAFETY: both are alive, and pugixml's.
        unsafe { pugixml_evaluate(self.compiled, self.tree.tree) }
    }

    /// The value as a string, or `name=text` for each node in document order.
    pub fn describe(&self) -> Vec<String> {
        unsafe extern "C" fn found(lines: *mut c_void, line: *const c_char) {
            // SAFETY: the shim passes on the vector below, and a string that ends with a zero.
            let (lines, line) =
                unsafe { (&mut *lines.cast::<Vec<String>>(), CStr::from_ptr(line)) };
            lines.push(line.to_string_lossy().into_owned());
        }
        let mut lines: Vec<String> = Vec::new();
        // SAFETY: both handles are alive, and the vector outlives the call.
        unsafe { pugixml_describe(self.compiled, self.tree.tree, found, (&raw mut lines).cast()) };
        lines
    }
}

impl Drop for Query {
    fn drop(&mut self) {
        // SAFETY: it came from the shim, and is not used again.
        unsafe { pugixml_release_query(self.compiled) }
    }
}
