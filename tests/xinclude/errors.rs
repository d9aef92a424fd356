use domls::{DOMError, Severity, parameter};

use crate::{Folder, parser};

#[test]
fn an_error_is_located_in_the_included_file_and_told_once() {
    let folder = Folder::with(&[
        ("in.xml", "<r>\n<include href='a.xml'><fallback/></include></r>"),
        ("a.xml", "<a>\n\n<include href='b.xml'/></a>"),
        ("b.xml", "<b>\n\n\n</c>"),
    ]);
    let mut told = Vec::new();
    let mut parser = parser();
    parser.dom_config_mut().set_error_handler(|error: &DOMError| {
        told.push(error.to_string());
        true
    });
    let error = parser.parse(folder.input()).unwrap_err();
    drop(parser);
    assert_eq!(told, [error.to_string()]);
    assert!(error.location().to_string().contains("b.xml:4:"), "{error}");
    assert!(error.error().related_location().unwrap().to_string().ends_with("a.xml:3:1"));
    assert!(error.message().ends_with("in.xml:2:1)"), "{error}");
}

#[test]
fn each_fault_has_its_type_and_a_place() {
    let cases = [
        ("<include href='none.xml'/>", "io-error"),
        ("<include href='b.xml' xpointer='none'/>", "unresolved-pointer"),
        ("<include href='b.xml' xpointer='element(/0)'/>", "unresolved-pointer"),
        ("<include href='b.xml' xpointer='xpointer(//@a)'/>", "invalid-include"),
        ("<include href='b.xml#a'/>", "invalid-include"),
        ("<include href='b.xml' accept='é'/>", "invalid-include"),
        ("<include href='b.xml' parse='text' encoding='none'/>", "unsupported-encoding"),
        ("<include href='bell' parse='text'><fallback/></include>", "wf-invalid-character"),
        ("<include href='unread.xml'/>", "unread-entity"),
        ("<include href='unread-value.xml'/>", "unread-entity"),
        ("<include href='in.xml'><fallback/></include>", "inclusion-loop"),
        ("<include href='.//in.xml'/>", "inclusion-loop"),
        ("<include xpointer='element(/1)'/>", "inclusion-loop"),
    ];
    for (include, expected) in cases {
        let folder = Folder::with(&[
            ("in.xml", &*format!("<r>{include}</r>")),
            ("b.xml", "<b a=''/>"),
            ("bell", "\u{7}"),
            ("unread.xml", "<!DOCTYPE b [%unknown;]><b>&e;</b>"),
            ("unread-value.xml", "<!DOCTYPE b [%unknown;]><b a='x&e;'/>"),
        ]);
        let error = folder.load().expect_err(include);
        assert_eq!(error.error_type(), expected, "{include}");
        assert_eq!(error.location().line(), Some(1), "{include}");
    }
}

#[test]
fn an_include_is_read_only_if_that_is_allowed() {
    let files = |include| [("in.xml", format!("<r>{include}</r>")), ("t", "secret".to_owned())];
    let mut warnings = 0;
    let mut parser = parser();
    parser.dom_config_mut().set(parameter::ALLOW_LOCAL_FILES, false).unwrap();
    parser.dom_config_mut().set_error_handler(|error: &DOMError| {
        warnings += usize::from(error.severity() == Severity::Warning);
        true
    });
    let bare = Folder::with(&files("<include href='t' parse='text'/>"));
    assert_eq!(parser.parse(bare.input()).unwrap_err().error_type(), "include-not-allowed");
    let with_fallback =
        Folder::with(&files("<include href='t' parse='text'><fallback>no</fallback></include>"));
    assert_eq!(parser.parse(with_fallback.input()).unwrap().to_string(), "<r>no</r>");
    drop(parser);
    assert_eq!(warnings, 1);
}

#[test]
fn an_explosion_is_refused() {
    let ten = |attribute: String| format!("<include {attribute}/>").repeat(10);
    let padding = "x".repeat(200);
    let file = |n| (format!("{n}.xml"), format!("<e>{}</e>", ten(format!("href='{}.xml'", n + 1))));
    let mut files: Vec<_> = (0..12).map(file).collect();
    files.push(("12.xml".into(), format!("<e>{padding}</e>")));
    files.push(("in.xml".into(), "<include href='0.xml'/>".into()));

    let level = |n| format!("<e xml:id='n{n}'>{}</e>", ten(format!("xpointer='n{}'", n + 1)));
    let levels: String = (0..12).map(level).collect();
    let within = format!("<r>{levels}<e xml:id='n12'>{padding}</e></r>");

    for folder in [Folder::with(&files), Folder::with(&[("in.xml", within)])] {
        let error = folder.load().unwrap_err();
        assert!(error.message().contains("`max-amplification`"), "{error}");
    }
}

#[test]
fn limits_hold_for_the_result() {
    let folder = Folder::with(&[
        ("in.xml", "<r><s><include href='b.xml'/><include href='b.xml'/></s></r>"),
        ("b.xml", "<b><c/><c/><c/><c/><c/><c/><c/></b>"),
    ]);
    let limits =
        [(parameter::MAX_DEPTH, 3), (parameter::MAX_NODES, 15), (parameter::MAX_RESOURCE_BYTES, 9)];
    for (limit, value) in limits {
        let mut parser = parser();
        parser.dom_config_mut().set(limit, value).unwrap();
        let error = parser.parse(folder.input()).unwrap_err();
        assert!(error.message().contains(limit.name()), "{error}");
    }
}
