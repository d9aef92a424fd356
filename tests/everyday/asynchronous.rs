use std::sync::mpsc;

use domls::{
    DOMImplementation, ErrorKind, ExceptionCode, FilterAction, LSParser, LoadEvent, Node,
    ParserMode, XmlSettings, parameter,
};

fn parser() -> LSParser<'static> {
    DOMImplementation::new().create_ls_parser(ParserMode::Asynchronous, None).unwrap()
}

fn long_document() -> String {
    format!("<r>{}</r>", "<item>text</item>".repeat(10_000))
}

#[test]
fn progress_comes_before_the_load_event() {
    let (sender, events) = mpsc::channel();
    let listener = move |event: LoadEvent<'_>| {
        match event {
            LoadEvent::Load(doc) => sender.send(doc.document_element().unwrap().tag_name().into()),
            LoadEvent::Progress(_) => sender.send("progress".to_owned()),
            other => sender.send(format!("{other:?}")),
        }
        .unwrap()
    };
    assert!(parser().is_async() && !LSParser::new().is_async());
    parser().parse_async(long_document(), listener).unwrap().wait().unwrap();
    assert_eq!(events.try_iter().collect::<Vec<_>>(), ["progress", "progress", "progress", "r"]);
}

#[test]
fn a_busy_parser_refuses_a_second_load_and_can_be_aborted() {
    let (release, released) = mpsc::channel::<()>();
    let mut parser = parser();
    let load = parser.parse_async(long_document(), move |_| _ = released.recv()).unwrap();
    assert!(load.is_busy() && parser.abort_handle().is_busy());
    let second = parser.parse_async("<a/>", |_| {}).unwrap_err();
    assert_eq!(second.code(), ExceptionCode::InvalidState);

    load.abort();
    drop(release);
    assert_eq!(load.wait().unwrap_err().kind(), ErrorKind::Aborted);
    assert_eq!(parser.parse_async("<a/>", |_| {}).unwrap().wait().unwrap().to_string(), "<a/>");
}

#[test]
fn the_parameters_go_with_the_load() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.xml");
    std::fs::write(&path, "<a><!--c--></a>").unwrap();
    let mut parser = parser();
    parser.dom_config_mut().set(parameter::COMMENTS, false).unwrap();
    let load = parser.parse_uri_async(path.to_str().unwrap(), |_| {}).unwrap();
    assert_eq!(load.wait().unwrap().to_string(), "<a/>");
}

#[test]
fn a_filter_is_refused_rather_than_ignored() {
    let mut parser = parser();
    parser.set_filter(|_: Node<'_>| FilterAction::Reject);
    assert_eq!(parser.parse_async("<a/>", |_| {}).unwrap_err().code(), ExceptionCode::NotSupported);
}

#[test]
fn a_listener_that_panics_fails_the_load() {
    let mut parser = parser();
    let load = parser.parse_async("<a/>", |_| panic!("the listener's own fault")).unwrap();
    assert_eq!(load.wait().unwrap_err().kind(), ErrorKind::Aborted);
}

#[tokio::test]
async fn a_spawned_task_loads_and_saves() {
    let settings = XmlSettings::new();
    let task = tokio::spawn(async move {
        let broken = settings.parse_async("<a>", |_| {}).await.unwrap_err();
        let doc = settings.parse_async("<a></a>", |_| {}).await.unwrap();
        (broken.kind(), std::future::ready(settings.write_to_string(&doc).unwrap()).await)
    });
    let (kind, saved) = task.await.unwrap();
    assert_eq!(kind, ErrorKind::NotWellFormed);
    assert!(saved.ends_with("<a/>"));
}

#[test]
fn a_busy_parser_refuses_another_load_and_keeps_its_abort() {
    let (resume, paused) = std::sync::mpsc::channel::<()>();
    let mut parser = LSParser::new();
    let load = parser.parse_async("<a/>", move |_| _ = paused.recv()).unwrap();
    load.abort();
    assert_eq!(parser.parse("<b/>").unwrap_err().error().error_type(), "parser-busy");
    drop(resume);
    assert_eq!(load.wait().unwrap_err().kind(), ErrorKind::Aborted);
    parser.parse("<b/>").unwrap();
}

#[test]
fn the_listener_hears_every_validity_error_of_a_stream() {
    let xml = "<!DOCTYPE r [<!ELEMENT r ANY>]><r><a/><b/></r>";
    let stream: Box<dyn std::io::Read + Send> = Box::new(xml.as_bytes());
    let (sender, heard) = std::sync::mpsc::channel();
    let mut settings = domls::XmlSettings::new();
    settings.set(domls::parameter::VALIDATE, true).unwrap();
    let load = settings.parse_async(stream, move |event| {
        if let LoadEvent::Error(error) = event {
            sender.send(error.message().to_owned()).unwrap();
        }
    });
    assert_eq!(load.wait().unwrap_err().kind(), ErrorKind::Invalid);
    let heard: Vec<_> = heard.iter().collect();
    assert!(heard[0].contains("`a`") && heard[heard.len() - 1].contains("`b`"), "{heard:?}");
    // A reply needs no doctype.
    settings.write_to_string(&domls::Document::parse("<reply/>").unwrap()).unwrap();
}
