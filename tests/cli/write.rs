use crate::{Folder, pipe};

/// Writes standard input with no declaration and with LF.
fn write(input: &str, options: &[&str]) -> crate::Run {
    pipe(
        input,
        &[&["write", "-", "--newline", "lf", "--set", "xml-declaration=false"], options].concat(),
    )
}

#[test]
fn the_encoding_and_the_line_end_can_be_changed() {
    let run = pipe("<a>é\n€</a>", &["write", "-", "--encoding", "latin1", "--newline", "crlf"]);
    let expected =
        b"<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\r\n<a>\xE9\r\n&#x20AC;</a>\r\n";
    assert_eq!(run.bytes(), expected);
}

#[test]
fn characters_are_not_normalized_and_cdata_is_kept() {
    write("<a>e\u{301}<![CDATA[<]]></a>", &[]).prints("<a>e\u{301}<![CDATA[<]]></a>\n");
}

#[test]
fn preserving_gives_the_same_bytes() {
    let source = b"<?xml version='1.0' encoding='Shift_JIS'?>\r\n<a  b = '&#65;' >\x87\x90\n</a >";
    assert_eq!(pipe(source, &["write", "--preserve", "-"]).bytes(), source);
}

#[test]
fn a_parameter_may_not_quietly_undo_preserving() {
    pipe("<a/>", &["write", "-", "--preserve", "--set", "format-pretty-print=true"])
        .ends(2, &["--preserve"]);
}

#[test]
fn the_canonical_form_gets_no_final_line_end() {
    pipe("<a/>", &["write", "-", "--set", "canonical-form=true"]).prints("<a></a>");
}

#[test]
fn paths_drop_and_unwrap() {
    let input = "<a xmlns:p='urn:p'><p:b>1</p:b><c x='1'>2<d y='2'/></c></a>";
    write(input, &["--drop", "//p:b", "--drop", "//@y", "--unwrap", "/a/c"])
        .prints("<a xmlns:p=\"urn:p\">2<d/></a>\n");
}

#[test]
fn a_path_that_drops_nothing_is_a_warning() {
    write("<a xmlns='urn:a'><b/></a>", &["--drop", "//b"]).ends(0, &["matches nothing", "*:b"]);
}

#[test]
fn html_has_void_elements_and_end_tags() {
    write("<p><span/><br/></p>", &["--method", "html"]).prints("<p><span></span><br></p>\n");
}

#[test]
fn output_goes_to_a_file_or_in_place() {
    let folder = Folder::with(&[("in.xml", "<a b='1'/>")]);
    folder.run(&["write", "in.xml", "-o", "out: 100%.xml"]).prints("");
    folder.run(&["write", "in.xml", "-i"]).prints("");
    assert!(folder.read("in.xml").contains("<a b=\"1\"/>"));
    assert_eq!(folder.read("in.xml"), folder.read("out: 100%.xml"));
}

#[test]
fn a_url_is_read_with_get_and_written_with_put() {
    let server = tiny_http::Server::http("127.0.0.1:0").unwrap();
    let url = format!("http://{}/a.xml", server.server_addr());
    let stored = std::thread::spawn(move || {
        server.recv().unwrap().respond(tiny_http::Response::from_string("<a/>")).unwrap();
        let (mut put, mut body) = (server.recv().unwrap(), String::new());
        put.as_reader().read_to_string(&mut body).unwrap();
        put.respond(tiny_http::Response::empty(204)).unwrap();
        body
    });
    pipe("", &["write", &url, "--preserve", "-o", &url]).prints("");
    assert_eq!(stored.join().unwrap(), "<a/>");
}

#[test]
fn nothing_is_printed_of_a_document_that_cannot_be_written() {
    let input = format!("<a>{}\n<!--€--></a>", "<b/>".repeat(100_000));
    pipe(input, &["write", "-", "--encoding", "US-ASCII"])
        .ends(1, &["U+20AC", "<stdin>:2:", "--encoding UTF-8"])
        .after_printing("");
}

#[test]
fn minifying_removes_what_fmt_would_replace() {
    pipe(
        "<r>\n  <p>a <b/> </p>\n  <q> </q>\n</r>",
        &["write", "--minify", "--set", "xml-declaration=false"],
    )
    .prints("<r><p>a <b/> </p><q> </q></r>\n");
}

#[test]
fn what_is_left_out_leaves_no_blank_line_to_keep() {
    let input = "<r>\n <a/>\n <!--c-->\n <x/>\n <u>\n  <b/>\n </u>\n\n <c/>\n</r>";
    let settings =
        ["format-pretty-print=true", "blank-lines=1", "comments=false", "xml-declaration=false"];
    let mut arguments = vec!["write", "--drop", "//x", "--unwrap", "//u"];
    arguments.extend(settings.into_iter().flat_map(|setting| ["--set", setting]));
    pipe(input, &arguments).prints("<r>\n  <a/>\n  <b/>\n\n  <c/>\n</r>\n");
}
