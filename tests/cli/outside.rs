use crate::{Folder, Run, pipe};

const CATALOG: &str = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\
                       <public publicId='-//A//EN' uri='copy.dtd'/></catalog>";

fn with_catalog() -> Folder {
    Folder::with(&[
        ("catalog.xml", CATALOG),
        ("copy.dtd", "<!ELEMENT a EMPTY><!ATTLIST a from CDATA 'catalog'>"),
        ("own.dtd", "<!ATTLIST a from CDATA 'document'>"),
        ("a.xml", "<!DOCTYPE a PUBLIC '-//A//EN' 'urn:a'><a/>"),
        ("own.xml", "<!DOCTYPE a PUBLIC '-//A//EN' 'own.dtd'><a/>"),
    ])
}

fn book() -> Folder {
    Folder::with(&[
        ("book.dtd", "<!ELEMENT r (b)><!ELEMENT b (#PCDATA)><!ATTLIST b xml:base CDATA #IMPLIED>"),
        (
            "book.xml",
            "<!DOCTYPE r SYSTEM 'book.dtd'>\
             <r><include xmlns='http://www.w3.org/2001/XInclude' href='b.xml'/></r>",
        ),
        ("b.xml", "<b>text</b>"),
    ])
}

#[test]
fn a_named_catalog_is_always_used_and_must_exist() {
    let folder = with_catalog();
    for file in ["a.xml", "own.xml"] {
        folder.run(&["c14n", "--catalog", "catalog.xml", file]).prints(r#"<a from="catalog"></a>"#);
    }
    folder.run(&["check", "--validate", "a.xml", "--catalog", "catalog.xml"]).prints("");
    folder.run(&["check", "a.xml", "--catalog", "none.xml"]).ends(4, &["none.xml"]);
    folder.run(&["check", "a.xml", "--catalog", "own.xml"]).ends(1, &["not-a-catalog"]);
}

#[test]
fn the_catalogs_of_the_environment_are_used_where_files_may_be_read() {
    let folder = with_catalog();
    let run = |list: &str, arguments: &[&str]| {
        Run(folder.command(arguments).env("XML_CATALOG_FILES", list).output().unwrap())
    };
    run("catalog.xml", &["c14n", "a.xml"]).ends(0, &["not read"]).after_printing("<a></a>");
    run("catalog.xml", &["c14n", "own.xml", "--load-external"])
        .prints(r#"<a from="document"></a>"#);
    let url = url::Url::from_file_path(folder.path("catalog.xml")).unwrap();
    run(&format!("none.xml {url}"), &["c14n", "a.xml", "--load-external"])
        .ends(0, &["none.xml", "passed over"])
        .after_printing(r#"<a from="catalog"></a>"#);
}

#[test]
fn advice_on_an_unread_dtd_names_catalogs_before_the_network() {
    let run = pipe("<!DOCTYPE a SYSTEM 'a.dtd'><p:a/>", &["check", "-"]);
    run.ends(1, &["DTD may declare it", "--load-external", "--catalog"]);
    assert!(run.stderr().find("--catalog") < run.stderr().find("--parse allow-network"));
}

#[test]
fn every_command_that_reads_can_include() {
    let folder = book();
    folder
        .run(&["c14n", "--xinclude", "book.xml"])
        .prints(r#"<r><b xml:base="b.xml">text</b></r>"#);
    folder.run(&["select", "--xinclude", "--text", "//b", "book.xml"]).prints("text\n");
    folder.run(&["check", "--xinclude", "--validate", "book.xml"]).prints("");
    folder.run(&["check", "--validate", "book.xml"]).ends(3, &["include"]);
    folder
        .run(&["write", "--xinclude", "--parse", "allow-local-files=false", "book.xml"])
        .ends(4, &["b.xml may not be read", "book.xml:1:"]);
}

#[test]
fn an_expansion_never_replaces_its_source() {
    let folder = book();
    let before = folder.read("book.xml");
    let commands: [&[&str]; 6] = [
        &["write", "-i"],
        &["write", "-o", "./book.xml"],
        &["write", "--preserve"],
        &["fmt", "-i"],
        &["fmt", "-o", "book.xml"],
        &["edit", "-i", "--set-text", "//b", "new"],
    ];
    for command in commands {
        folder.run(&[&["--xinclude"], command, &["book.xml"]].concat()).ends(2, &["includes"]);
        assert_eq!(folder.read("book.xml"), before);
    }
}
