//! The suites that come as archives, each with a table of cases.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Unpacks `NAME.tar.xz` below `scratch`, unless an earlier run has, and gives its folder `NAME`.
///
/// # Panics
/// If `tar` fails.
pub fn unpack(archive: &Path, scratch: &str) -> PathBuf {
    let name = archive.file_name().unwrap().to_str().unwrap().trim_end_matches(".tar.xz");
    // The size tells one edition of a suite from the next.
    let parent = Path::new(scratch).join(format!("{name}-{}", archive.metadata().unwrap().len()));
    if !parent.exists() {
        let partial = tempfile::tempdir_in(scratch).unwrap();
        let status =
            Command::new("tar").arg("-xJf").arg(archive).arg("-C").arg(partial.path()).status();
        assert!(status.is_ok_and(|status| status.success()), "`tar` and `xz` must unpack {name}");
        fs::rename(partial.keep(), &parent).unwrap();
    }
    parent.join(name)
}

/// The cells of each row of the folder's `cases.tsv`.
///
/// # Panics
/// If it cannot be read.
pub fn cases(folder: &Path) -> Vec<Vec<String>> {
    let table = fs::read_to_string(folder.join("cases.tsv")).unwrap();
    table.lines().skip(1).map(|row| row.split('\t').map(str::to_owned).collect()).collect()
}
