use crate::{Folder, pipe};

const FORMATTED: &str = "<a>\n  <b/>\n</a>\n";

#[test]
fn it_indents_and_adds_no_declaration() {
    pipe("<a>\n<b/></a>", &["fmt", "-"]).prints(FORMATTED);
    pipe("<a>\n<b/></a>", &["fmt", "-", "--indent", "tab"]).prints("<a>\n\t<b/>\n</a>\n");
    pipe("<a>\n<b/></a>", &["fmt", "-", "--indent", "1"]).prints("<a>\n <b/>\n</a>\n");
}

#[test]
fn one_blank_line_is_kept() {
    let input = "<c>\n<a/>\n\n\n<b/>\n</c>";
    pipe(input, &["fmt", "-"]).prints("<c>\n  <a/>\n\n  <b/>\n</c>\n");
    pipe(input, &["fmt", "-", "--blank-lines", "0"]).prints("<c>\n  <a/>\n  <b/>\n</c>\n");
}

#[test]
fn a_width_wraps_attributes() {
    let run =
        pipe("<a first='1111' second='2222' third='3333'/>\n", &["fmt", "-", "--width", "24"]);
    let text = str::from_utf8(run.bytes()).unwrap();
    assert!(text.contains("third") && text.lines().all(|line| line.len() <= 24), "{text}");
}

#[test]
fn the_encoding_the_mark_and_the_line_ends_are_kept() {
    let utf8: fn(&str) -> Vec<u8> = |text| text.into();
    let utf16le = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = |text: &str| text.chars().map(|character| character as u8).collect();
    let declaration = "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\r\n";
    for (start, encode) in [("\u{feff}", utf8), ("\u{feff}", utf16le), (declaration, latin1)] {
        let run = pipe(encode(&format!("{start}<é>\r\n<b/></é>")), &["fmt", "-"]);
        assert_eq!(run.bytes(), encode(&format!("{start}<é>\r\n  <b/>\r\n</é>\r\n")));
    }
}

#[test]
fn check_lists_what_would_change_in_order() {
    let files = [("z.xml", "<a><b/></a>"), ("good.xml", FORMATTED), ("a.xml", "<a/>")];
    let folder = Folder::with(&files);
    folder.run(&["fmt", "--check", "good.xml"]).prints("");
    let run = folder.run(&["fmt", "--check", "z.xml", "good.xml", "a.xml"]);
    run.ends(1, &[]).after_printing("z.xml\na.xml\n");
    assert_eq!(folder.read("z.xml"), "<a><b/></a>");
}

#[test]
fn in_place_a_broken_file_is_left_and_the_others_are_formatted() {
    let broken = "<r><a>tea & jam</a><b>&lt;</b></r>";
    let folder = Folder::with(&[("broken.xml", broken), ("a.xml", "<a>\n<b/></a>")]);
    folder.run(&["fmt", "-i", "broken.xml", "a.xml"]).ends(1, &["broken.xml:1:11"]);
    assert_eq!((&*folder.read("broken.xml"), &*folder.read("a.xml")), (broken, FORMATTED));
}

#[cfg(unix)]
#[test]
fn a_formatted_file_is_not_written_again() {
    use std::os::unix::fs::MetadataExt;
    let folder = Folder::with(&[("a.xml", FORMATTED)]);
    let inode = || folder.path("a.xml").metadata().unwrap().ino();
    let before = inode();
    folder.run(&["fmt", "-i", "a.xml"]).prints("");
    assert_eq!(inode(), before);
}

#[test]
fn one_output_cannot_take_several_files() {
    let folder = Folder::with(&[("a.xml", "<a>\n<b/></a>")]);
    folder.run(&["fmt", "a.xml", "a.xml", "-o", "out.xml"]).ends(2, &["-o"]);
    folder.run(&["fmt", "a.xml", "-o", "out.xml"]).prints("");
    assert_eq!(folder.read("out.xml"), FORMATTED);
}

#[test]
fn a_document_is_formatted_with_its_includes() {
    let start = r#"<a xmlns:i="http://www.w3.org/2001/XInclude">"#;
    let whole = format!("{start}<i:include href='b.xml'/></a>");
    let folder = Folder::with(&[("a.xml", &*whole), ("b.xml", "<b><c/></b>")]);
    folder
        .run(&["fmt", "--xinclude", "a.xml"])
        .prints(&format!("{start}\n  <b xml:base=\"b.xml\">\n    <c/>\n  </b>\n</a>\n"));
}

#[test]
fn a_comment_in_a_text_leaves_the_white_space_around_it() {
    for (input, keep) in [
        ("<p>one <i><b>two</b> <!--c--></i>three</p>\n", "/p"),
        ("<p>one<i> <!--c--></i>two</p>\n", "/p/text()[2]"),
        ("<s><b>a</b> <!--c--></s>\n", "/s"),
        ("<pre xmlns='http://www.w3.org/1999/xhtml'>a<b/>\n<!--c-->\n<b/></pre>\n", "/*"),
    ] {
        let expected = input.replace("<!--c-->", "");
        pipe(input, &["fmt", "--set", "comments=false", "--keep", keep]).prints(&expected);
        if !input.starts_with("<s>") {
            pipe(input, &["fmt", "--set", "comments=false"]).prints(&expected);
        }
    }
}

#[test]
fn respelling_an_empty_tag_keeps_its_lines() {
    pipe("<a k='1'\n  j='2'\n></a>\n", &["fmt", "--set", "empty-element=spaced"])
        .prints("<a k='1'\n  j='2'\n/>\n");
}

#[test]
fn a_relative_path_to_keep_is_told_where_it_starts() {
    pipe("<r><a/></r>", &["fmt", "--keep", "a"]).ends(0, &["root element"]);
}
