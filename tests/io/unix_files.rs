use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;

use domls::Document;
use tempfile::tempdir;

use crate::{assert_holds_the_document, document};

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().permissions().mode() & 0o7777
}

#[test]
fn a_replaced_file_keeps_its_mode() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("a.xml");
    for kept in [0o600, 0o666, 0o750] {
        fs::write(&path, "<old/>").unwrap();
        fs::set_permissions(&path, Permissions::from_mode(kept)).unwrap();
        document().save(&path).unwrap();
        assert_eq!(mode(&path), kept);
    }
}

#[test]
fn a_new_file_gets_the_usual_mode() {
    let directory = tempdir().unwrap();
    let (usual, saved) = (directory.path().join("usual"), directory.path().join("saved"));
    fs::write(&usual, "").unwrap();
    document().save(&saved).unwrap();
    assert_eq!(mode(&saved), mode(&usual));
}

#[test]
fn symbolic_links_are_followed_even_when_dangling() {
    let directory = tempdir().unwrap();
    let at = |name| directory.path().join(name);
    fs::create_dir(at("inner")).unwrap();
    symlink("inner/second", at("first")).unwrap();
    symlink("../target.xml", at("inner/second")).unwrap();
    for _dangling_then_not in 0..2 {
        document().save(at("first")).unwrap();
        assert!(at("first").is_symlink() && at("inner/second").is_symlink());
        assert_holds_the_document(&at("target.xml"));
        fs::write(at("target.xml"), "<old/>").unwrap();
    }
}

#[test]
fn a_loop_of_links_is_an_error() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("loop");
    symlink("loop", &path).unwrap();
    assert!(document().save(&path).is_err());
}

#[test]
fn a_pipe_is_written_directly() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("pipe");
    assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
    std::thread::scope(|scope| {
        scope.spawn(|| document().save(&path).unwrap());
        assert!(Document::load(&path).unwrap().is_equal_node(&document()));
    });
    assert!(path.metadata().unwrap().file_type().is_fifo());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_an_error() {
    let error = document().save("/dev/full").unwrap_err();
    assert_eq!(error.error().io_error().unwrap().kind(), std::io::ErrorKind::StorageFull);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_name_need_not_be_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let directory = tempdir().unwrap();
    let path = directory.path().join(std::ffi::OsStr::from_bytes(b"caf\xE9.xml"));
    document().save(&path).unwrap();
    assert!(path.exists());
    assert_holds_the_document(&path);
}

#[test]
fn a_path_that_names_a_folder_creates_no_file() {
    let directory = tempdir().unwrap();
    symlink("new/", directory.path().join("link")).unwrap();
    for name in ["new/.", "new/", "new/..", "link"] {
        let error = document().save(directory.path().join(name)).unwrap_err();
        assert!(error.to_string().contains("names a folder"), "{error}");
    }
    assert_eq!(crate::entry_count(directory.path()), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn an_unfinished_file_has_no_name_that_a_kill_could_leave() {
    let directory = tempdir().unwrap();
    let output = domls::AtomicOutput::from_path(directory.path().join("a.xml")).unwrap();
    assert_eq!(crate::entry_count(directory.path()), 0);
    output.commit().unwrap();
    assert_eq!(crate::entry_count(directory.path()), 1);
}
