//! `fmt` as a check over a whole repository.

use std::fs;
use std::process::Command;

use crate::{Folder, pipe};

const UNFORMATTED: &str = "<a><b/></a>\n";

#[test]
fn a_folder_is_searched_for_xml_that_is_not_ignored() {
    let folder = Folder::with(&[(".gitignore", "built/\n")]);
    for name in ["z.xml", "art/logo.SVG", "built/a.xml", ".hidden/a.xml", "notes.txt"] {
        fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        fs::write(folder.path(name), UNFORMATTED).unwrap();
    }
    let listed = format!("art{}logo.SVG\nz.xml\n", std::path::MAIN_SEPARATOR);
    folder.run(&["fmt", "--check", "."]).ends(1, &[]).after_printing(&listed);
    folder.run(&["fmt", "."]).ends(2, &["folder", "--check"]);
    folder.run(&["fmt", "-i", "."]).prints("");
    folder.run(&["fmt", "--check", "."]).prints("");
    assert_eq!(folder.read("built/a.xml"), UNFORMATTED);
}

#[test]
fn a_difference_is_shown_and_is_status_1() {
    pipe("<a><b/></a>", &["fmt", "--diff"]).ends(1, &[]).after_printing(
        "--- <stdin>\n+++ <stdin>\n@@ -1 +1,3 @@\n-<a><b/></a>\n\\ No newline at end of file\n\
         +<a>\n+  <b/>\n+</a>\n",
    );
    pipe("<a/>\n", &["fmt", "--diff"]).prints("");
}

#[test]
fn a_path_keeps_white_space_and_an_idle_one_is_warned_of() {
    pipe(UNFORMATTED, &["fmt", "--keep", "/a"]).prints(UNFORMATTED);
    pipe(UNFORMATTED, &["fmt", "--keep", "/b"]).ends(0, &["matches nothing"]);
}

#[test]
fn a_dropped_comment_takes_its_line() {
    let input = "<!--a-->\n<r>\n  <a k='1'/> <!--b-->\n  <!--c-->\n  <b/>\n</r>\n";
    for option in ["--set", "--parse"] {
        pipe(input, &["fmt", option, "comments=false"]).prints("<r>\n  <a k='1'/>\n  <b/>\n</r>\n");
    }
}

#[test]
fn parameters_change_only_what_they_are_about() {
    let input = "<?xml version='1.0'?>\n<a k='&#160;'><b></b></a>";
    let expected = "<?xml version='1.0'?>\n<a k='&#160;'>\n  <b></b>\n</a>\n";
    let with = |setting| pipe(input, &["fmt", "--set", setting]);
    with("preserve-source=true").prints(expected);
    with("quote=double").prints(&expected.replace("'&#160;'", "\"&#160;\""));
    with("empty-element=compact").prints(&expected.replace("<b></b>", "<b/>"));
    with("standalone=yes").prints(&expected.replace("?>", " standalone='yes'?>"));
    pipe(UNFORMATTED, &["fmt", "--check", "--set", "preserve-source=true"]).ends(1, &[]);
}

#[test]
fn turning_namespaces_off_for_the_parser_is_enough() {
    let run = |command| pipe("<p:a><b/></p:a>\n", &[command, "--parse", "namespaces=false"]);
    run("fmt").prints("<p:a>\n  <b/>\n</p:a>\n");
    run("edit").prints("<p:a><b/></p:a>\n");
    run("write").ends(0, &[]);
}

#[test]
fn a_valid_standalone_document_stays_valid() {
    let start = "<?xml version='1.0' standalone='yes'?>\n<!DOCTYPE a SYSTEM 'a.dtd'>\n";
    let document = format!("{start}{UNFORMATTED}");
    let dtd = "<!ELEMENT a (b)><!ELEMENT b (c?)><!ELEMENT c EMPTY>";
    let folder = Folder::with(&[("a.dtd", dtd), ("a.xml", &document)]);
    folder.run(&["fmt", "--load-external", "a.xml"]).prints(&document);
    folder.run(&["fmt", "a.xml"]).prints(&document);
    for arguments in [
        &["fmt", "--set", "wrap-text=true"][..],
        &["write", "--set", "format-pretty-print=true"],
        &["edit", "--set-xml", "/a", "", "--append", "/a", "<b/>", "--append", "//b", "<c/>"],
    ] {
        folder.run(&[arguments, &["a.xml", "-o", "out.xml"]].concat()).prints("");
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--nonet", "--noout", "--valid"]).arg(folder.path("out.xml"));
        assert!(xmllint.status().unwrap().success(), "{arguments:?}");
    }
    // This is what 0.1.0 made of it.
    pipe(format!("{start}<a>\n  <b/>\n</a>\n"), &["fmt", "--check"]).prints("");
}

#[cfg(target_os = "linux")]
#[test]
fn a_dtd_is_found_in_a_folder_whose_name_is_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::with(&[("empty", "")]);
    let inner = folder.0.path().join(std::ffi::OsStr::from_bytes(b"caf\xE9"));
    fs::create_dir(&inner).unwrap();
    fs::write(inner.join("a.dtd"), "<!ELEMENT a (#PCDATA|b)*>").unwrap();
    fs::write(inner.join("a.xml"), format!("<!DOCTYPE a SYSTEM 'a.dtd'>\n{UNFORMATTED}")).unwrap();
    folder.run(&["fmt", "--load-external", "--check", "."]).prints("");
}
