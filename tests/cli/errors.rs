use std::process::Stdio;

use crate::{Folder, Run, pipe};

#[test]
fn an_error_shows_its_place_with_a_caret() {
    let folder = Folder::with(&[("menu.xml", "<r>\n  <a>tea & jam</a>\n</r>")]);
    for command in ["write", "check", "fmt", "c14n"] {
        let caret = "menu.xml:2:10\n  |\n2 |   <a>tea & jam</a>\n  |          ^";
        folder.run(&[command, "menu.xml"]).ends(1, &[caret, "&amp;"]).after_printing("");
    }
}

#[test]
fn the_column_is_right_on_a_long_line() {
    let run = pipe(format!("<r>{}& </r>", "é".repeat(5000)), &["check", "-"]);
    assert!(run.ends(1, &["<stdin>:1:5004"]).stderr().len() < 1000);
}

#[test]
fn control_characters_of_the_input_do_not_reach_the_terminal() {
    let folder = Folder::with(&[("a.xml", "<r>\u{1b}[2J</r>")]);
    let run = Run(folder
        .command(&["check", "a.xml"])
        .env_remove("NO_COLOR")
        .env("CLICOLOR_FORCE", "1")
        .output()
        .unwrap());
    assert!(!run.ends(1, &["U+001B"]).stderr().contains("\u{1b}[2J"));
}

#[test]
fn a_wrong_encoding_names_the_option_that_mends_it() {
    pipe(b"<a>\x80</a>", &["c14n", "-"]).ends(1, &["windows-1252", "--input-encoding"]);
    pipe(b"<a>\x80</a>", &["c14n", "-", "--input-encoding", "windows-1252"]).prints("<a>€</a>");
}

#[test]
fn a_limit_names_the_option_that_raises_it() {
    pipe("<a><b><c/></b></a>", &["--parse", "max-depth=2", "check", "-"])
        .ends(1, &["limit", "--parse max-depth=N"]);
}

#[test]
fn advice_names_a_command_that_has_the_option() {
    pipe("<a/>", &["edit", "-", "--set-text", "/a", "\u{1}"])
        .ends(1, &["`domls write --set invalid-characters=VALUE`"]);
}

#[test]
fn misuse_is_status_2() {
    pipe("<a/>", &["select"]).ends(2, &["PATH"]);
    pipe("<a/>", &["write", "-", "-i"]).ends(2, &["-i needs a file"]);
    pipe("<a/>", &["write", "-", "--set", "coments=false"]).ends(2, &["coments", "comments"]);
    pipe("<a/>", &["write", "-", "--set", "comments=maybe"]).ends(2, &["true or false"]);
    pipe("<a/>", &["check", "-", "--parse", "comments"]).ends(2, &["NAME=VALUE"]);
    pipe("<a/>", &["select", "//a/]", "-"]).ends(2, &["column 5", "^"]);
    pipe("<a/>", &["select", "//p:a", "-"]).ends(2, &["--ns"]);
    pipe("<a/>", &["select", "//a", "-", "--ns", "=urn:a"]).ends(2, &["no default namespace"]);
}

#[test]
fn a_missing_file_is_status_4() {
    let folder = Folder::with(&[("a.xml", "<a/>")]);
    for command in ["write", "check", "fmt", "c14n"] {
        folder.run(&[command, "absent.xml"]).ends(4, &["cannot read absent.xml"]);
    }
    folder.run(&["write", "a.xml", "-o", "absent/a.xml"]).ends(4, &["cannot write absent/a.xml"]);
}

#[test]
fn a_password_in_a_url_is_not_shown() {
    let run = pipe("", &["check", "unknown://me:secret@localhost/a.xml"]);
    assert!(!run.ends(4, &["me@localhost"]).stderr().contains("secret"));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::with(&[("a.xml", format!("<a>{}</a>", "<b>text</b>".repeat(30_000)))]);
    let named = cfg!(target_os = "linux").then_some(&["write", "-o", "/dev/stdout"][..]);
    for command in
        [&["write"][..], &["fmt"], &["c14n"], &["select", "//b"]].into_iter().chain(named)
    {
        let mut command = folder.command(command);
        command.arg("a.xml").stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        drop(child.stdout.take());
        Run(child.wait_with_output().unwrap()).prints("");
    }
}
