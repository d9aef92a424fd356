//! What every command takes as input, and the examples in its help.

use std::fs;
use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::{Folder, pipe};

const COMMANDS: [&[&str]; 6] =
    [&["write"], &["check"], &["fmt"], &["c14n"], &["edit"], &["select", "//b"]];
const DOCUMENT: &str = "<a><b/></a>";

fn compressed(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn standard_input_and_gzip_read_as_a_plain_file_does() {
    let folder = Folder::with(&[("a.xml", DOCUMENT.into()), ("a.gz", compressed(DOCUMENT))]);
    for command in COMMANDS {
        let plain = folder.run(&[command, &["a.xml"]].concat());
        assert_eq!(pipe(DOCUMENT, command).bytes(), plain.bytes());
        assert_eq!(pipe(compressed(DOCUMENT), command).bytes(), plain.bytes());
        assert_eq!(folder.run(&[command, &["a.gz"]].concat()).bytes(), plain.bytes());
    }
}

#[test]
fn the_limit_holds_for_what_it_expands_to() {
    let large = compressed(&format!("<a>{}</a>", " ".repeat(100_000)));
    for command in COMMANDS.into_iter().chain([&["fmt", "--check"][..]]) {
        pipe(&large, &[command, &["--parse", "max-resource-bytes=5000"]].concat())
            .ends(1, &["expands", "--parse max-resource-bytes=N"]);
    }
}

#[test]
fn a_truncated_file_is_an_error() {
    let whole = compressed(DOCUMENT);
    for command in COMMANDS {
        pipe(&whole[..whole.len() - 4], command).ends(4, &["cannot read"]);
    }
}

#[test]
fn in_place_a_compressed_file_stays_compressed() {
    for command in [&["fmt"][..], &["write"], &["edit", "--remove", "//b"]] {
        let folder = Folder::with(&[("a.gz", compressed(DOCUMENT))]);
        folder.run(&[command, &["-i", "a.gz"]].concat()).prints("");
        let mut text = String::new();
        GzDecoder::new(fs::File::open(folder.path("a.gz")).unwrap())
            .read_to_string(&mut text)
            .unwrap();
        pipe(DOCUMENT, command).prints(&text);
    }
}

#[cfg(unix)]
#[test]
fn each_help_ends_with_two_examples_that_run() {
    let program = std::path::Path::new(crate::DOMLS).parent().unwrap();
    let path = format!("{}:{}", program.display(), std::env::var("PATH").unwrap());
    let help_of = |command: &[&str]| {
        String::from_utf8(pipe("", &[command, &["--help"]].concat()).bytes().into()).unwrap()
    };
    let overview = help_of(&[]);
    let listed = overview.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names =
        listed.map_while(|line| line.split_whitespace().next()).filter(|&name| name != "help");
    for help in names.map(|name| help_of(&[name])).chain([overview.clone()]) {
        let examples: Vec<_> = help.split_once("Examples:\n").expect(&help).1.lines().collect();
        assert_eq!(examples.len(), 2, "{help}");
        for example in examples {
            let folder = tempfile::tempdir().unwrap();
            let mut shell = std::process::Command::new("sh");
            shell.args(["-c", example]).env("PATH", &path).current_dir(&folder);
            crate::Run(shell.output().unwrap()).bytes();
        }
    }
}
