//! The C and C++ trees, through the interface of shims/shim.h.

use std::ffi::c_void;
use std::ptr::NonNull;

use anyhow::{Context, Result, ensure};

use super::{Output, Tree};

type Save = unsafe extern "C" fn(NonNull<c_void>, usize) -> Bytes;

#[repr(C)]
pub struct Shim {
    load: unsafe extern "C" fn(*const u8, usize) -> Option<NonNull<c_void>>,
    release: unsafe extern "C" fn(NonNull<c_void>),
    count_elements: unsafe extern "C" fn(NonNull<c_void>) -> usize,
    save: Save,
    canonical: Option<Save>,
}

// SAFETY: the shims define these as constants of the same layout.
unsafe extern "C" {
    pub safe static PUGIXML: Shim;
    pub safe static LIBXML2: Shim;
    pub safe static XERCES: Shim;
}

impl Shim {
    pub fn load(&'static self, input: &[u8]) -> Result<NativeTree> {
        // SAFETY: the shim reads `input` only during the call, and gives a new tree.
        unsafe { self.adopt((self.load)(input.as_ptr(), input.len()), input.len()) }
    }

    /// # Safety
    /// `tree` must come from this shim's library, and have no other owner.
    pub(super) unsafe fn adopt(
        &'static self,
        tree: Option<NonNull<c_void>>,
        expected_len: usize,
    ) -> Result<NativeTree> {
        Ok(NativeTree { shim: self, tree: tree.context("not loaded")?, expected_len })
    }
}

pub struct NativeTree {
    shim: &'static Shim,
    pub(super) tree: NonNull<c_void>,
    /// About how many bytes a save gives.
    pub(super) expected_len: usize,
}

impl NativeTree {
    /// # Safety
    /// `save` must belong to the library that made the tree.
    pub(super) unsafe fn write(&self, save: Save) -> Result<Output> {
        // SAFETY: the tree is alive, and the caller vouches for `save`.
        let bytes = unsafe { save(self.tree, self.expected_len) };
        ensure!(!bytes.data.is_null(), "not saved");
        Ok(Box::new(bytes))
    }
}

impl Tree for NativeTree {
    fn count_elements(&self) -> usize {
        // SAFETY: the tree is alive and came from this shim.
        unsafe { (self.shim.count_elements)(self.tree) }
    }

    fn save(&self) -> Option<Result<Output>> {
        // SAFETY: the function is from the tree's own shim.
        Some(unsafe { self.write(self.shim.save) })
    }

    fn canonical(&self) -> Option<Result<Output>> {
        // SAFETY: the function is from the tree's own shim.
        self.shim.canonical.map(|canonical| unsafe { self.write(canonical) })
    }
}

impl Drop for NativeTree {
    fn drop(&mut self) {
        // SAFETY: the tree came from this shim and is not used again.
        unsafe { (self.shim.release)(self.tree) }
    }
}

#[repr(C)]
pub(super) struct Bytes {
    data: *mut u8,
    len: usize,
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        // SAFETY: `write` hands out only non-null buffers, of which the shim filled `len` bytes.
        unsafe { std::slice::from_raw_parts(self.data, self.len) }
    }
}

impl Drop for Bytes {
    fn drop(&mut self) {
        // SAFETY: the buffer is null or from malloc, and is ours.
        unsafe { libc::free(self.data.cast()) }
    }
}
