use domls::Document;

use crate::support::*;

fn appended(text: &str, parent: &str, xml: &str) -> String {
    edited(text, |doc| {
        let parent = doc.select(format!("//*:{parent}").as_str())?.next().unwrap().id();
        doc.append_xml(parent, xml)
    })
}

#[test]
fn a_snippet_is_written_as_it_was_typed() {
    for xml in [
        "<a k='&#160;' />",
        "<a  k = 'x'></a >",
        "<a>&#233;&quot;><?p  d?></a>",
        "<a k='&e;'>&e;</a>",
    ] {
        let dtd = "<!DOCTYPE r [<!ENTITY e 'x'><!ATTLIST a d CDATA '1'>]>";
        assert_eq!(appended(&format!("{dtd}<r></r>"), "r", xml), format!("{dtd}<r>{xml}</r>"));
    }
}

#[test]
fn only_its_indentation_and_line_ends_change() {
    assert_eq!(
        appended("<r>\r\n  <a/>\r\n</r>", "r", "<b k='1'\n   l='2'>\n  <c\r\n    m='3' />\n</b>"),
        "<r>\r\n  <a/>\r\n  <b k='1'\r\n     l='2'>\r\n    <c\r\n      m='3' />\r\n  </b>\r\n</r>"
    );
}

#[test]
fn later_edits_of_a_snippet_are_written() {
    let text = edited("<r></r>", |doc| {
        let a = doc.append_xml(find(doc, "r"), "<a k='&#49;' l='2'>&#51;</a>")?.unwrap();
        doc.set_attribute(a, "l", "two")?;
        doc.set_text_content(find(doc, "#text"), "three")?;
        doc.rename_node(a, None, "b").map_err(domls::Error::from)
    });
    assert_eq!(text, "<r><b k='&#49;' l='two'>three</b></r>");
}

#[test]
fn a_character_that_the_encoding_lacks_becomes_a_reference() {
    let text = "<?xml version='1.0' encoding='US-ASCII'?><r></r>";
    let saved = appended(text, "r", "<a k='é'>é</a>");
    assert!(saved.is_ascii());
    assert!(Document::parse(&saved).unwrap().to_string().ends_with("<r><a k=\"é\">é</a></r>"));
}

#[test]
fn a_new_line_ends_as_its_neighbours_do() {
    assert_eq!(
        appended("<?xml version=\"1.0\"?>\r\n<r>\n  <a/>\n</r>", "r", "<b/>"),
        "<?xml version=\"1.0\"?>\r\n<r>\n  <a/>\n  <b/>\n</r>"
    );
}

#[test]
fn trailing_blanks_stay_on_their_line_and_go_with_it() {
    let text = "<r> \n  <a/>  \n  <b/>\t\n</r>";
    assert_eq!(appended(text, "r", "<c/>"), "<r> \n  <a/>  \n  <b/>\t\n  <c/>\n</r>");
    let removed = |name| edited(text, |doc| doc.remove_with_layout(find(doc, name)));
    assert_eq!(removed("a"), "<r> \n  <b/>\t\n</r>");
    assert_eq!(removed("b"), "<r> \n  <a/>  \n</r>");
}

#[test]
fn a_comment_in_column_0_is_no_guide() {
    let text = "<r>\n<!--first-->\n  <a/>\n<!--last-->\n</r>";
    assert_eq!(appended(text, "r", "<b/>"), text.replace("\n</r>", "\n  <b/>\n</r>"));
    assert_eq!(appended("<r>\n<!--c-->\n</r>", "r", "<b/>"), "<r>\n<!--c-->\n  <b/>\n</r>");
    let prepended = edited(text, |doc| {
        let new = doc.create_element("b")?;
        doc.prepend_with_layout(find(doc, "r"), new)
    });
    assert_eq!(prepended, text.replace("<r>", "<r>\n  <b/>"));
}

#[test]
fn no_white_space_is_added_in_an_element_that_is_for_text() {
    for text in [
        "<!DOCTYPE r [<!ELEMENT text (#PCDATA|b)*>]>\n<r>\n  <text></text>\n</r>",
        "<r xmlns='http://www.w3.org/2000/svg'>\n  <text></text>\n</r>",
    ] {
        assert_eq!(appended(text, "text", "<b/>"), text.replace("</text>", "<b/></text>"));
    }
}
