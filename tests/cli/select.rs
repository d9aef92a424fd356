use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::{Folder, domls, pipe};

const FEED: &str =
    "<feed xmlns:m='urn:m'><m:clip id='1'>a &amp; <i>b</i></m:clip><m:clip id='2'/></feed>";

#[test]
fn matches_are_printed_as_xml_as_text_or_as_a_count() {
    pipe(FEED, &["select", "//m:clip[2]", "-"]).prints("<m:clip xmlns:m=\"urn:m\" id=\"2\"/>\n");
    pipe(FEED, &["select", "//@id", "-"]).prints("id=\"1\"\nid=\"2\"\n");
    pipe(FEED, &["select", "--text", "//m:clip", "-"]).prints("a & b\n\n");
    pipe(FEED, &["select", "--count", "//x:clip", "-", "--ns", "x=urn:m"]).prints("2\n");
    pipe(FEED, &["select", "--count", "//absent", "-"]).prints("0\n");
}

#[test]
fn a_reference_to_an_unread_entity_is_printed_as_it_stands() {
    pipe("<!DOCTYPE r SYSTEM 'r.dtd'><r><a b='&e;'>&e;</a></r>", &["select", "//a", "-"])
        .prints("<a b=\"&e;\">&e;</a>\n");
}

#[test]
fn a_default_namespace_that_prevents_a_match_is_pointed_out() {
    pipe("<a xmlns='urn:a'><b/></a>", &["select", "//b", "-"])
        .ends(0, &["*:b", "--ns"])
        .after_printing("");
}

#[test]
fn matches_before_an_error_are_printed_but_not_saved() {
    let folder = Folder::with(&[("a.xml", "<a><b/><b></a>"), ("out", "old")]);
    folder.run(&["select", "//b", "a.xml"]).ends(1, &["a.xml:1:"]).after_printing("<b/>\n");
    folder.run(&["select", "//b", "a.xml", "-o", "out"]).ends(1, &[]);
    assert_eq!(folder.read("out"), "old");
}

#[test]
fn a_match_is_printed_before_the_input_ends() {
    let mut command = domls(&["select", "--text", "/log/line", "-"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    input.write_all(b"<log><line>first</line>").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "first");
    input.write_all(b"</log>").unwrap();
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn any_expression_is_evaluated() {
    pipe(FEED, &["select", "count(//m:clip) div 4", "-"]).prints("0.5\n");
    pipe(FEED, &["select", "//i = 'b'"]).prints("true\n");
    pipe(FEED, &["select", "//m:clip[not(i)]/@id", "-"]).prints("id=\"2\"\n");
    pipe(FEED, &["select", "/*/namespace::m", "-"]).prints("xmlns:m=\"urn:m\"\n");
    pipe(FEED, &["select", "--count", "1", "-"]).ends(2, &["nodes are needed"]);
    pipe(FEED, &["select", "//a[ends-with(., 'x')]", "-"]).ends(2, &["column 5", "XPath 2.0"]);
}

#[test]
fn a_tree_prints_what_a_stream_does() {
    let xml = "<!DOCTYPE r [<!ENTITY e 'x<b/>'><!ATTLIST a d CDATA 'v'>]><!--c-->\
               <r><a xmlns:p='urn:p' k='&lt;&quot;&#9;&#10;&#13;'>&amp;&e;<![CDATA[<]]></a><?t d?></r>";
    for mode in [&[][..], &["--text"], &["--count"]] {
        let run = |path| pipe(xml, &[&["select", path, "-"], mode].concat());
        let streamed = run("/ | //node() | //@*");
        run("(/ | //node() | //@*)[true()]").prints(str::from_utf8(streamed.bytes()).unwrap());
    }
}

#[test]
fn a_row_survives_tabs_and_line_ends() {
    let xml = "<r><a k='1'>x\ty\n\\</a><a/></r>";
    let columns = ["select", "//a", "-", "--value", "@k", "--value", ".", "--value", "count(@*)"];
    pipe(xml, &columns).prints("1\tx\\ty\\n\\\\\t1\n\t\t0\n");
    pipe(xml, &[&columns[..], &["--json"]].concat()).prints(concat!(
        r#"{"file":"<stdin>","value":["1","x\ty\n\\",1]}"#,
        "\n",
        r#"{"file":"<stdin>","value":[null,"",0]}"#,
        "\n"
    ));
}

#[test]
fn variables_and_the_default_namespace_serve_select_and_edit() {
    let pom = "<p xmlns='urn:p'><d><id>it's</id><v>1</v></d><d><id>-b</id><v>2</v></d></p>";
    let options = ["--default-ns", "--var", "id", "-b"];
    let run = |arguments: &[&str]| pipe(pom, &[arguments, &options].concat());
    run(&["select", "--text", "//d[id = $id]", "-"]).prints("-b2\n");
    run(&["select", "string(//d[id = $id]/v)", "-"]).prints("2\n");
    run(&["edit", "-", "--set-text", "//d[id = $id]/v", "3"]).prints(&pom.replace('2', "3"));
    run(&["select", "$other", "-"]).ends(2, &["--var NAME VALUE"]);
}

#[test]
fn several_files_are_named_and_one_that_fails_stops_no_other() {
    let folder = Folder::with(&[("a.xml", "<a k='1'/>"), ("b.xml", "<a k='2'/>"), ("c.xml", "<")]);
    folder.run(&["select", "--text", "//@k", "a.xml", "b.xml"]).prints("a.xml:1\nb.xml:2\n");
    let rows = folder.run(&["select", "/a", "--value", "@k", "a.xml", "c.xml", "b.xml"]);
    rows.ends(1, &["c.xml:1:"]).after_printing("a.xml\t1\nb.xml\t2\n");
    folder.run(&["select", "a.xml", "//a"]).ends(4, &["swapped"]);
}

#[test]
fn fail_empty_tells_a_script_that_nothing_matched() {
    for (path, status) in [("//i", 0), ("//j", 1), ("//j/..", 1), ("//i = 'c'", 1), ("0", 0)] {
        pipe(FEED, &["select", "--fail-empty", path, "-"]).ends(status, &[]);
    }
}

#[test]
fn a_path_that_would_match_from_the_root_element_is_pointed_out() {
    for path in ["m:clip/i", "m:clip/@id", "m:clip[last()]"] {
        pipe(FEED, &["select", path, "-"]).ends(0, &["matches nothing", "`/*/`"]);
    }
    pipe(FEED, &["select", "absent", "-"]).prints("");
}

#[test]
fn an_attribute_with_an_unread_entity_is_warned_of() {
    let xml = "<!DOCTYPE r SYSTEM 'r.dtd'><r><a k='x'/><a k='x&v;'/></r>";
    for path in ["//@k", "//a[@k='x']", "string(//a[2]/@k)"] {
        pipe(xml, &["select", "--text", path, "-"]).ends(0, &["`v` was not read"]);
    }
    pipe(xml, &["edit", "-", "--remove", "//a[@k='x']"])
        .ends(0, &["`v` was not read"])
        .after_printing(&xml.replace("<a k='x'/>", ""));
}
