use domls::{LSInput, XmlReader, parameter};

use crate::Folder;

fn folder_with_dtd(dtd: &str) -> Folder {
    let folder = Folder::with_entries("<public publicId='-//T//EN' uri='dtd/t.dtd'/>");
    folder.write("dtd/t.dtd", dtd);
    folder.write("dtd/secret.txt", "secret");
    folder
}

#[test]
fn a_mapped_file_is_read_with_the_files_that_it_refers_to() {
    let folder = folder_with_dtd("<!ENTITY % m PUBLIC '-//M//EN' '../mod/m.mod'>%m;");
    folder.write("mod/m.mod", "<!ENTITY % id '\"e.txt\"'><!ENTITY e SYSTEM %id;>");
    folder.write("mod/e.txt", "text");
    let xml = "<!DOCTYPE t PUBLIC '-//T//EN' 'urn:t'><t>&e;</t>";
    assert_eq!(folder.text_of(xml), "text");

    let reader = XmlReader::with_config(xml, folder.parser().dom_config()).unwrap();
    let mut texts = reader.select_text(&domls::XmlPath::new("/t").unwrap());
    assert_eq!(texts.next_text().unwrap(), Some("text"));
}

#[test]
fn an_input_may_have_only_a_public_identifier() {
    let folder = folder_with_dtd("<t/>");
    let document = folder.parser().parse(LSInput::new().with_public_id("-//T//EN")).unwrap();
    assert_eq!(document.to_string(), "<t/>");
}

#[test]
fn a_document_cannot_name_other_files_from_inside_a_mapped_dtd() {
    let folder = folder_with_dtd(
        "<!ENTITY % local ''>%local; <!ENTITY % id '\"own.txt\"'><!ENTITY e SYSTEM %id;>
         <!ATTLIST t file CDATA 'secret.txt'>",
    );
    folder.write("dtd/own.txt", "own");
    let text_with = |subset| {
        folder.text_of(&format!("<!DOCTYPE t PUBLIC '-//T//EN' 'urn:t' [{subset}]><t>&e;</t>"))
    };
    assert_eq!(text_with(""), "own");
    assert_eq!(text_with("<!ENTITY e SYSTEM 'dtd/secret.txt'>"), "");
    assert_eq!(text_with("<!ENTITY % local \"<!ENTITY e SYSTEM 'secret.txt'>\">"), "");
    assert_eq!(text_with("<!ENTITY % id '\"secret.txt\"'>"), "");
}

#[test]
fn a_document_cannot_name_other_files_by_the_base_of_a_mapped_one() {
    let folder = folder_with_dtd("<!ENTITY e SYSTEM '../secret.txt'>");
    folder.write("secret.txt", "what the DTD refers to");
    let mut parser = folder.parser();
    parser.dom_config_mut().set(parameter::XINCLUDE, true).unwrap();
    let mut include = |base: &str, href: &str| {
        let xml = format!(
            "<!DOCTYPE t PUBLIC '-//T//EN' 'urn:t'><t><include parse='text' href='{href}' \
             xml:base='{}/{base}' xmlns='http://www.w3.org/2001/XInclude'/></t>",
            folder.uri("dtd")
        );
        parser.parse(&xml).map(|it| it.document_element().unwrap().text_content().into_owned())
    };
    assert_eq!(include("t.dtd", "secret.txt").unwrap_err().error_type(), "include-not-allowed");
    assert_eq!(include("/t.dtd", "../secret.txt").unwrap(), "what the DTD refers to");
}

#[cfg(feature = "http")]
#[test]
fn a_mapping_to_a_web_address_needs_allow_network() {
    let server = tiny_http::Server::http("127.0.0.1:0").unwrap();
    let address = format!("http://{}/t.dtd", server.server_addr());
    let folder = Folder::with_entries(&format!("<system systemId='urn:t' uri='{address}'/>"));
    let xml = "<!DOCTYPE t SYSTEM 'urn:t'><t>&e;</t>";
    assert_eq!(folder.text_of(xml), "");
    assert!(server.try_recv().unwrap().is_none());

    let response = tiny_http::Response::from_string("<!ENTITY e 'fetched'>");
    let serving = std::thread::spawn(move || server.recv().unwrap().respond(response).unwrap());
    let mut parser = folder.parser();
    parser.dom_config_mut().set(parameter::ALLOW_NETWORK, true).unwrap();
    assert_eq!(parser.parse(xml).unwrap().document_element().unwrap().text_content(), "fetched");
    serving.join().unwrap();
}

#[test]
fn an_unbound_prefix_may_be_declared_by_a_dtd_that_was_not_read() {
    let folder = folder_with_dtd("<!ATTLIST t xmlns:p CDATA #FIXED 'urn:p'>");
    for root in ["<t p:a=''>x</t>", "<t><p:u/>x</t>"] {
        let xml = format!("<!DOCTYPE t PUBLIC '-//T//EN' 'urn:t'>{root}");
        let error = domls::Document::parse(&xml).unwrap_err();
        assert!(error.message().contains("DTD may declare it"), "{error}");
        assert!(error.message().contains("`allow-local-files`"), "{error}");
        assert_eq!(folder.text_of(&xml), "x");
        let error = domls::Document::parse(&format!("<!DOCTYPE t []>{root}")).unwrap_err();
        assert!(!error.message().contains("DTD"), "{error}");
    }
}
