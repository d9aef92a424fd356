//! The everyday values that stand for an input or an output.

use std::fs::File;
use std::io::{Read, Stdout, StdoutLock};
use std::path::{Path, PathBuf};

use super::ls_input::LSInput;
use super::ls_output::LSOutput;

macro_rules! conversions {
    ($($(#[$doc:meta])* $source:ty => $target:ident::$constructor:ident,)*) => {$(
        impl<'a> From<$source> for $target<'a> {
            $(#[$doc])*
            fn from(value: $source) -> Self {
                Self::$constructor(value)
            }
        }
    )*};
}

conversions! {
    /// The file at this path.
    &Path => LSInput::from_path,
    /// The file at this path.
    &PathBuf => LSInput::from_path,
    /// The file at this path.
    PathBuf => LSInput::from_path,
    /// The rest of an open file.
    File => LSInput::from_reader,
    /// The rest of a stream, which can go to an asynchronous load.
    Box<dyn Read + Send> => LSInput::from_reader,
    /// The file at this path, which is replaced atomically.
    &Path => LSOutput::from_path,
    /// The file at this path, which is replaced atomically.
    &PathBuf => LSOutput::from_path,
    /// The file at this path, which is replaced atomically.
    PathBuf => LSOutput::from_path,
    /// The bytes are appended.
    &'a mut Vec<u8> => LSOutput::from_writer,
    /// Standard output.
    Stdout => LSOutput::from_writer,
    /// Standard output.
    StdoutLock<'static> => LSOutput::from_writer,
}
