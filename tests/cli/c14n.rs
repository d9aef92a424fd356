use crate::{Folder, pipe};

#[test]
fn comments_are_kept_unless_refused() {
    let input = "<?xml version='1.0'?><a z='1' b='2'><!--c--><e/></a>\n";
    pipe(input, &["c14n", "-"]).prints("<a b=\"2\" z=\"1\"><!--c--><e></e></a>");
    pipe(input, &["c14n", "-", "--no-comments"]).prints("<a b=\"2\" z=\"1\"><e></e></a>");
}

#[test]
fn a_selected_element_is_written_in_its_context() {
    let input = r#"<o xmlns:t="urn:t" xmlns:u="urn:u" xml:lang="sv"><i k="t:x"/></o>"#;
    let c14n =
        |options: &[&str]| pipe(input, &[&["c14n", "-", "--select", "//i"], options].concat());
    c14n(&[]).prints(r#"<i xmlns:t="urn:t" xmlns:u="urn:u" k="t:x" xml:lang="sv"></i>"#);
    c14n(&["--exclusive"]).prints(r#"<i k="t:x"></i>"#);
    c14n(&["--exclusive", "--prefixes", "t"]).prints(r#"<i xmlns:t="urn:t" k="t:x"></i>"#);
}

#[test]
fn a_match_inside_another_is_written_once() {
    pipe("<r><a><a/></a><a/></r>", &["c14n", "-", "--select", "//a"])
        .prints("<a><a></a></a><a></a>");
}

#[test]
fn a_selection_must_match_elements() {
    pipe("<r a='1'/>", &["c14n", "-", "--select", "//b"]).ends(1, &["matches nothing"]);
    pipe("<r a='1'/>", &["c14n", "-", "--select", "//@a"]).ends(2, &["elements"]);
}

#[test]
fn an_unread_dtd_is_a_warning() {
    pipe("<!DOCTYPE a SYSTEM 'a.dtd'><a/>", &["c14n", "-"])
        .ends(0, &["a.dtd was not read", "--load-external"])
        .after_printing("<a></a>");
    pipe("<!DOCTYPE a SYSTEM 'http://127.0.0.1:0/a.dtd'><a/>", &["c14n", "-", "--load-external"])
        .ends(0, &["a.dtd was not read", "--parse allow-network="]);
}

#[test]
fn an_unread_entity_names_the_option_that_reads_it() {
    let document = "<!DOCTYPE a SYSTEM 'a.dtd'><a>&e;</a>";
    let folder = Folder::with(&[("a.xml", document), ("a.dtd", "<!ENTITY e 'text'>")]);
    folder.run(&["c14n", "a.xml"]).ends(1, &["&e;", "--load-external"]);
    folder.run(&["c14n", "a.xml", "--load-external"]).prints("<a>text</a>");
}

#[test]
fn parts_are_dropped_or_picked_one_by_one() {
    let input = "<o xml:id='o' xml:base='a/'><i k='1' xml:base='b'>t<s><x/></s></i></o>";
    let c14n = |options: &[&str]| pipe(input, &[&["c14n", "-"], options].concat());
    c14n(&["--drop", "//x/..", "--drop", "//@xml:*"]).prints(r#"<o><i k="1">t</i></o>"#);
    c14n(&["--c14n11", "--select", "//s"]).prints(r#"<s xml:base="a/b"><x></x></s>"#);
    c14n(&["--exclusive", "--node-set", "//i | //@k | //x"]).prints(r#"<i k="1"><x></x></i>"#);
    c14n(&["--drop", "//absent"]).ends(0, &["matches nothing"]);
    c14n(&["--node-set", "1"]).ends(2, &["nodes are needed"]);
}
