use crate::{Folder, Run, pipe};

fn edit(input: &str, options: &[&str]) -> Run {
    pipe(input, &[&["edit", "-"], options].concat())
}

#[test]
fn only_the_edited_value_changes() {
    let input = "<r a='1'\r\n   b = \"&#233;\"><x /><v>1.0</v></r>";
    edit(input, &["--set-attr", "/r", "a", "it's"]).prints(&input.replace("'1'", "'it&apos;s'"));
    edit(input, &["--set-text", "/r/@a", "-2"]).prints(&input.replace("'1'", "'-2'"));
    edit(input, &["--set-text", "//v", "<2"]).prints(&input.replace("1.0", "&lt;2"));
    edit(input, &["--set-text", "//v/text()", "2"]).prints(&input.replace("1.0", "2"));
}

#[test]
fn removing_a_default_attribute_warns_that_it_stays() {
    let input = "<!DOCTYPE a [<!ATTLIST a d CDATA '1'>]><a/>";
    edit(input, &["--remove", "//@d"]).ends(0, &["default of the DTD"]).after_printing(input);
}

#[test]
fn removing_and_appending_follow_the_layout() {
    edit("<l>\n\t<a/>\n\t<b/>\n</l>", &["--remove", "//a", "--append", "/l", "<c/>"])
        .prints("<l>\n\t<b/>\n\t<c/>\n</l>");
}

#[test]
fn attributes_text_and_nested_matches_can_be_removed() {
    let input = "<r k='1'>x<![CDATA[y]]><a><a/></a></r>";
    edit(input, &["--remove", "//@k | //text() | //a"]).prints("<r></r>");
}

#[test]
fn edits_apply_in_the_order_given() {
    edit(
        "<r></r>",
        &["--append", "/r", "<a/>", "--set-attr", "//a", "k", "1", "--append", "/r", "<a/>"],
    )
    .prints("<r><a k=\"1\"/><a/></r>");
}

#[test]
fn a_prefixed_attribute_gets_its_namespace() {
    let input = "<r xmlns:p=\"urn:p\"><a/></r>";
    edit(input, &["--set-attr", "//a", "p:k", "1"])
        .prints(&input.replace("<a/>", "<a p:k=\"1\"/>"));
    edit("<a/>", &["--set-attr", "/a", "xml:lang", "fi"]).prints("<a xml:lang=\"fi\"/>");
    let run = edit("<a/>", &["--set-attr", "/a", "q:k", "1", "--ns", "q=urn:q"]);
    pipe(run.bytes(), &["c14n", "-"]).prints("<a xmlns:q=\"urn:q\" q:k=\"1\"></a>");
    edit("<a/>", &["--set-attr", "/a", "q:k", "1"]).ends(2, &["--ns"]);
}

#[test]
fn any_failure_leaves_the_file_alone() {
    let original = "<r xmlns='urn:r'><a/></r>";
    let folder = Folder::with(&[("a.xml", original)]);
    let edit = |last: &[&str]| {
        folder.run(&[&["edit", "-i", "a.xml", "--set-attr", "/*", "k", "1"], last].concat())
    };
    edit(&["--remove", "//a"]).ends(1, &["matches nothing", "*:a"]);
    edit(&["--append", "/*", "<open>"]).ends(1, &["open"]);
    edit(&["--set-text", "/*", "\u{7}"]).ends(1, &["U+0007"]);
    edit(&["--remove", "/*"]).ends(1, &["root"]);
    assert_eq!(folder.read("a.xml"), original);
    edit(&[]).prints("");
    assert_eq!(folder.read("a.xml"), "<r xmlns='urn:r' k='1'><a/></r>");
}

const LIST: &str = "<l>\n  <a/>\n  <b>x</b>\n</l>\n";

#[test]
fn markup_goes_anywhere_with_layout() {
    let new = "<c k='&#160;' /><d/>";
    let lines = "<c k='&#160;' />\n  <d/>";
    edit(LIST, &["--prepend", "/l", new])
        .prints(&LIST.replace("<a/>", &format!("{lines}\n  <a/>")));
    edit(LIST, &["--insert-before", "//b", new])
        .prints(&LIST.replace("<b>", &format!("{lines}\n  <b>")));
    edit(LIST, &["--insert-after", "//a", new])
        .prints(&LIST.replace("<a/>", &format!("<a/>\n  {lines}")));
    edit(LIST, &["--replace", "//a", new]).prints(&LIST.replace("<a/>", lines));
    edit(LIST, &["--replace", "//b/text()", new]).prints(&LIST.replace('x', new));
    edit(LIST, &["--replace", "/l", "<m />"]).prints("<m />\n");
    edit(LIST, &["--set-xml", "//b", " <i/>&#33;"]).prints(&LIST.replace('x', " <i/>&#33;"));
    edit(LIST, &["--insert-after", "/l", "<m/>"]).ends(1, &[]).after_printing("");
    edit(LIST, &["--replace", "//a", "<open>"]).ends(1, &["<--replace>"]);
}

#[test]
fn a_text_goes_on_through_entity_references() {
    let within = |content: &str| format!("<!DOCTYPE r [<!ENTITY e 'x'>]><r>{content}<z/></r>");
    for text in ["a&e;b", "&e;<![CDATA[b]]>", "a&e;", "&e;"] {
        let run = |option| edit(&within(text), &[option, "/r/text()", "<n/>"]);
        run("--replace").prints(&within("<n/>"));
        run("--insert-before").prints(&within(&format!("<n/>{text}")));
        run("--insert-after").prints(&within(&format!("{text}<n/>")));
    }
    edit(&within("&e; <a/> &e;"), &["--remove", "//a"]).prints(&within("&e;  &e;"));
}

#[test]
fn a_snippet_is_read_without_namespaces_if_its_document_was() {
    edit("<p:r></p:r>", &["--parse", "namespaces=false", "--append", "/*", "<q:a />"])
        .prints("<p:r><q:a /></p:r>");
}

#[test]
fn a_new_name_means_what_it_would_if_typed_there() {
    let input = "<r xmlns='urn:r' xmlns:p='urn:p'><a k='1' l='2'>x</a ></r>";
    edit(input, &["--rename", "//*:a", "b"])
        .prints(&input.replace("<a", "<b").replace("</a", "</b"));
    edit(input, &["--rename", "//@k", "p:m"]).prints(&input.replace(" k=", " p:m="));
    edit(input, &["--rename", "//@k", "l"]).ends(1, &["has `l` already"]);
    edit(input, &["--rename", "//@k", "q:m"]).ends(2, &["--ns"]);
}

#[test]
fn text_goes_into_a_cdata_section_on_its_own_line() {
    let input = "<s>\n  <![CDATA[old]]>\n</s>";
    edit(input, &["--set-text", "/s", "a<b"]).prints(&input.replace("old", "a<b"));
    edit(input, &["--set-text", "/s/text()", "a<b"]).prints(&input.replace("old", "a<b"));
    edit("<s><![CDATA[old]]></s>", &["--set-text", "/s", ""]).prints("<s></s>");
}

#[test]
fn names_move_with_a_declaration() {
    edit("<svg><g/></svg>", &["--set-attr", "/svg", "xmlns", "urn:s"])
        .prints("<svg xmlns=\"urn:s\"><g/></svg>");
    let input = "<r xmlns='urn:1' xmlns:p='urn:2'><p:a/></r>";
    edit(input, &["--set-attr", "/*", "xmlns", "urn:3", "--set-attr", "/*", "xmlns:p", "urn:4"])
        .prints("<r xmlns='urn:3' xmlns:p='urn:4'><p:a/></r>");
}

#[test]
fn several_files_are_edited_or_compared_each_alone() {
    let folder = Folder::with(&[("a.xml", LIST), ("b.xml", "<l/>")]);
    let edit = |last: &[&str]| {
        folder.run(&[&["edit", "a.xml", "b.xml", "--remove", "//a"], last].concat())
    };
    edit(&[]).ends(2, &["-i or --diff"]);
    edit(&["--diff", "--if-exists"])
        .prints("--- a.xml\n+++ a.xml\n@@ -1,4 +1,3 @@\n <l>\n-  <a/>\n   <b>x</b>\n </l>\n");
    assert_eq!(folder.read("a.xml"), LIST);
    edit(&["-i"]).ends(1, &["matches nothing", "b.xml"]);
    assert_eq!(folder.read("a.xml"), LIST.replace("  <a/>\n", ""));
}

#[cfg(unix)]
#[test]
fn a_file_that_would_be_the_same_is_left_alone() {
    use std::os::unix::fs::MetadataExt;
    let folder = Folder::with(&[("a.xml", LIST)]);
    let inode = || folder.path("a.xml").metadata().unwrap().ino();
    let before = inode();
    folder.run(&["edit", "-i", "a.xml", "--set-text", "//b", "x"]).prints("");
    assert_eq!(inode(), before);
}

#[test]
fn likely_slips_are_pointed_out() {
    let folder = Folder::with(&[("a.xml", LIST)]);
    folder.run(&["edit", "//a", "--remove", "a.xml"]).ends(4, &["swapped"]);
    for (command, option) in [("write", "--drop"), ("c14n", "--select"), ("fmt", "--keep")] {
        folder.run(&[command, "//a", option, "a.xml"]).ends(4, &["swapped"]);
    }
    folder.run(&["edit", "a.xml", "--remove", "b"]).ends(1, &["`/*/`"]);
    folder
        .run(&["edit", "a.xml", "--set-text", "//b", "-i"])
        .ends(0, &["`-i` is taken as the VALUE"]);
}

#[test]
fn a_renamed_attribute_keeps_the_spelling_of_its_value() {
    let input = "<r a = '&#xE96E;\n&quot;' c='1'/>";
    edit(input, &["--rename", "//@a", "b"]).prints(&input.replace("a =", "b ="));
    edit(input, &["--rename", "//@a", "b", "--set-text", "//@b", "x"]).prints("<r b = 'x' c='1'/>");
}

#[test]
fn a_snippet_keeps_its_remarks_and_its_blank_lines() {
    edit("<r>\n  <a/>\n</r>", &["--append", "/r", "<m/> <!--of m--><n/>\n\n<o/>"])
        .prints("<r>\n  <a/>\n  <m/> <!--of m-->\n  <n/>\n\n  <o/>\n</r>");
}

#[test]
fn white_space_at_the_edge_of_an_element_in_a_text_is_content() {
    let input = "<r>\n  <p>\n    <i/>three</p>\n</r>";
    edit(input, &["--append", "//i", "<c/>"]).prints(&input.replace("<i/>", "<i><c/></i>"));
    edit("<p>one<i><!--c--> <b>two</b></i></p>", &["--remove", "//comment()"])
        .prints("<p>one<i> <b>two</b></i></p>");
}

#[test]
fn a_path_that_fails_for_one_file_names_it() {
    edit("<r/>", &["--diff", "--remove", "//s:t"]).ends(2, &["for ", "in the path, at column 3"]);
}
