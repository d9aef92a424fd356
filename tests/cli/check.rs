use crate::{Folder, pipe};

const DTD: &str = "<!ELEMENT list (item*)><!ELEMENT item EMPTY><!ATTLIST item id ID #REQUIRED>";

#[test]
fn every_file_is_checked() {
    let folder = Folder::with(&[("a.xml", "<a>"), ("b.xml", "<b/>"), ("c.xml", "<c></d>")]);
    folder.run(&["check", "b.xml"]).prints("");
    folder.run(&["check", "a.xml", "b.xml", "c.xml"]).ends(1, &["a.xml:1:", "c.xml:1:"]);
}

#[test]
fn validation_reads_the_dtd_and_reports_every_error() {
    let invalid = "<!DOCTYPE list SYSTEM 'list.dtd'>\n<list>\n<item/>\n<item id='1'/>\n</list>";
    let valid = "<!DOCTYPE list SYSTEM 'list.dtd'><list><item id='a'/></list>";
    let folder = Folder::with(&[("list.dtd", DTD), ("bad.xml", invalid), ("good.xml", valid)]);
    folder.run(&["check", "bad.xml"]).prints("");
    folder.run(&["check", "--validate", "good.xml"]).prints("");
    folder.run(&["check", "--validate", "bad.xml"]).ends(3, &["bad.xml:3:", "bad.xml:4:"]);
}

#[test]
fn a_file_that_is_also_not_well_formed_is_status_1() {
    pipe(format!("<!DOCTYPE list [{DTD}]><list><item/>"), &["check", "--validate", "-"])
        .ends(1, &[]);
}

#[test]
fn an_external_entity_is_read_only_on_request() {
    let document = "<!DOCTYPE a [<!ENTITY e SYSTEM 'part.xml'>]><a>&e;</a>";
    let folder = Folder::with(&[("a.xml", document), ("part.xml", "<open>")]);
    folder.run(&["check", "a.xml"]).ends(0, &[]);
    folder.run(&["check", "--load-external", "a.xml"]).ends(1, &["part.xml"]);
}

#[test]
fn a_duplicate_is_reported_with_its_value_and_both_places() {
    let input = "<r>\n<i a='x' b='1'/>\n<i a='x' b='2'/>\n</r>";
    pipe(input, &["check", "-", "--unique", "i", "@a,@b"]).prints("");
    pipe(input, &["check", "-", "--unique", "i", "@a"]).ends(3, &["x", ":2:", ":3:"]);
}

#[test]
fn a_constraint_that_a_default_namespace_disarms_is_a_warning() {
    pipe("<r xmlns='urn:r'><i a='x'/><i a='x'/></r>", &["check", "-", "--key", "i", "@a"])
        .ends(0, &["matches nothing", "*:i"]);
}

#[test]
fn a_keyref_refers_to_the_key_before_it() {
    let input = "<r><a id='1'/><b id='2'/><use of='2'/></r>";
    let (key_a, key_b) = (["--key", "a", "@id"], ["--key", "b", "@id"]);
    let keyref = ["--keyref", "use", "@of"];
    let check =
        |options: [[&str; 3]; 3]| pipe(input, &[&["check", "-"], options.as_flattened()].concat());
    check([key_a, key_b, keyref]).prints("");
    check([key_a, keyref, key_b]).ends(3, &["2"]);
    check([keyref, key_a, key_b]).ends(2, &["--keyref"]);
}

#[test]
fn a_selector_that_needs_a_tree_is_refused_for_that() {
    pipe("<a/>", &["check", "-", "--unique", "//line[title]", "@sku"]).ends(2, &["step downwards"]);
}
