use domls::{DOMException, Document, ExceptionCode};

use crate::support::*;

fn append_new(parent: &'static str) -> impl Fn(&mut Document) -> Result<(), DOMException> {
    move |doc| {
        let new = doc.create_element("new")?;
        doc.append_with_layout(find(doc, parent), new)
    }
}

#[test]
fn removing_and_appending_keep_the_indentation() {
    let edit = |doc: &mut Document| {
        doc.remove_with_layout(find(doc, "a")).and_then(|()| append_new("l")(doc))
    };
    assert_eq!(edited("<l>\n\t<a/>\n\t<b/>\n</l>", edit), "<l>\n\t<b/>\n\t<new/>\n</l>");
}

#[test]
fn new_lines_end_as_the_files_do() {
    assert_eq!(
        edited("<r>\r\n <!--x\r\ny-->\r\n <a/>\r\n</r>", append_new("r")),
        "<r>\r\n <!--x\r\ny-->\r\n <a/>\r\n <new/>\r\n</r>"
    );
}

#[test]
fn an_empty_element_gets_one_more_level() {
    for empty in ["<e/>", "<e></e>", "<e>\n    </e>"] {
        assert_eq!(
            edited(&format!("<r>\n    {empty}\n</r>"), append_new("e")),
            "<r>\n    <e>\n        <new/>\n    </e>\n</r>"
        );
    }
    assert_eq!(edited("<r/>\n", append_new("r")), "<r>\n  <new/>\n</r>\n");
}

#[test]
fn no_white_space_is_added_where_it_would_be_content_or_new() {
    for (text, expected) in [
        ("<r><a/></r>", "<r><a/><new/></r>"),
        ("<r>\n  see <a/>\n</r>", "<r>\n  see <a/><new/>\n</r>"),
        ("<r xml:space='preserve'>\n  <a/>\n</r>", "<r xml:space='preserve'>\n  <a/>\n<new/></r>"),
    ] {
        assert_eq!(edited(text, append_new("r")), expected);
    }
}

#[test]
fn a_comment_stays_on_the_line_that_it_is_about() {
    let text = "<r>\n  <a/> <!-- a -->\n  <b/>\n</r>";
    let insert = |is_after: bool| {
        edited(text, |doc| {
            let (note, a) = (doc.create_comment("new")?, find(doc, "a"));
            if is_after {
                doc.insert_after_with_layout(note, a)
            } else {
                doc.insert_before_with_layout(note, a)
            }
        })
    };
    assert_eq!(insert(true), "<r>\n  <a/> <!-- a -->\n  <!--new-->\n  <b/>\n</r>");
    assert_eq!(insert(false), "<r>\n  <!--new-->\n  <a/> <!-- a -->\n  <b/>\n</r>");
}

#[test]
fn a_snippet_is_read_in_context_and_shifted_into_place() {
    assert_eq!(
        edited("<r xmlns='urn:r'>\n  <l>\n    <a/>\n  </l>\n</r>", |doc| doc
            .append_xml(find(doc, "l"), "<b>\n  <c/>\n</b>\n<!--d-->")),
        "<r xmlns='urn:r'>\n  <l>\n    <a/>\n    <b>\n      <c/>\n    </b>\n    <!--d-->\n  </l>\n</r>"
    );
}

#[test]
fn a_moved_element_leaves_no_line_behind() {
    assert_eq!(
        edited("<r>\n  <a>\n    <x/>\n  </a>\n  <b>\n    <y/>\n  </b>\n</r>", |doc| doc
            .append_with_layout(find(doc, "b"), find(doc, "a"))),
        "<r>\n  <b>\n    <y/>\n    <a>\n      <x/>\n    </a>\n  </b>\n</r>"
    );
}

#[test]
fn removing_leaves_no_empty_line_and_keeps_the_authors() {
    for (text, expected) in [
        ("<r>\n  <x/>\n</r>", "<r>\n</r>"),
        ("<r>\n  <a/>\n\n  <x/>\n  <b/>\n</r>", "<r>\n  <a/>\n\n  <b/>\n</r>"),
        ("<r>\n  <a/>\n\n  <x/>\n\n  <b/>\n</r>", "<r>\n  <a/>\n\n  <b/>\n</r>"),
        ("<r>\n  <x/> <b/>\n</r>", "<r>\n  <b/>\n</r>"),
        ("<r>\n  <a/> <x/>\n</r>", "<r>\n  <a/>\n</r>"),
        ("<r><i>a</i> <x/> b</r>", "<r><i>a</i>  b</r>"),
    ] {
        assert_eq!(edited(text, |doc| doc.remove_with_layout(find(doc, "x"))), expected);
    }
}

#[test]
fn a_refused_insertion_changes_nothing() {
    let text = "<r>\n  <a>\n    <b/>\n  </a>\n</r>";
    let mut doc = Document::parse(text).unwrap();
    let (a, b) = (find(&doc, "a"), find(&doc, "b"));
    assert_eq!(doc.append_with_layout(b, a).unwrap_err().code(), ExceptionCode::HierarchyRequest);
    assert!(doc.append_xml(b, "<open>").is_err());
    assert_eq!(saved(&doc), text.as_bytes());
}

#[test]
fn moving_a_node_to_its_own_indentation_changes_nothing() {
    let text = "<r>\n  <a/>\n  <b/>\n</r>";
    for insert in [Document::insert_before_with_layout, Document::insert_after_with_layout] {
        assert_eq!(edited(text, |doc| insert(doc, find(doc, "a"), find(doc, "#text"))), text);
    }
}

#[test]
fn a_snippet_keeps_its_spaces_among_text() {
    assert_eq!(
        edited("<p>Say </p>", |doc| doc.append_xml(find(doc, "p"), "<b>a</b> <i>b</i>")),
        "<p>Say <b>a</b> <i>b</i></p>"
    );
}

#[test]
fn no_white_space_parts_inline_elements_that_touch() {
    let page = |content: &str| {
        format!("<tr xmlns='http://www.w3.org/1999/xhtml'>\n <td>{content}</td>\n</tr>")
    };
    for (before, added, after) in [
        ("", "<b>a</b><i>b</i>", "<b>a</b><i>b</i>"),
        ("\n  <b>a</b><i>b</i>\n ", "<u>c</u>", "\n  <b>a</b><i>b</i><u>c</u>\n "),
        ("\n  <a>1</a>\n ", "<a>2</a>", "\n  <a>1</a>\n  <a>2</a>\n "),
    ] {
        assert_eq!(
            edited(&page(before), |doc| doc.append_xml(find(doc, "td"), added)),
            page(after)
        );
    }
}
