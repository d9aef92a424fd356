//! Our own parser shares our mistakes, so xmllint reads what each way of saving writes.

use std::io::Write;
use std::process::{Command, Stdio};

use domls::{Document, FilterAction, LSOutput, LSSerializer, Node, XmlWriter};

/// The canonical form of `xml`, as xmllint finds it.
fn read_by_xmllint(xml: &[u8]) -> String {
    let mut command = Command::new("xmllint");
    command.args(["--nonet", "--c14n", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("xmllint is installed");
    child.stdin.take().unwrap().write_all(xml).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(xml));
    String::from_utf8(output.stdout).unwrap()
}

/// Names and values around the length up to which they are copied at a fixed length.
fn source() -> String {
    let mut xml =
        String::from("<!DOCTYPE r [<!ENTITY e '<i>&#233;</i>'><!ATTLIST i d CDATA 'x'>]>");
    xml.push_str("<r xmlns='urn:r' xmlns:p='urn:p'>&e;<![CDATA[<]]><!--c--><?t d?>");
    for len in (1..4).chain(29..36) {
        let (name, value) = ("n".repeat(len), "v".repeat(len));
        xml.push_str(&format!(
            "<{name} p:{name}='{value}' {name}='&#9;\"&#x20AC;'>{value}</{name}>"
        ));
        xml.push_str(&format!("<p:{name} xmlns='' {name}=''/>&#13;&lt;\u{BA4}\u{BAE}\u{BBF}"));
    }
    xml + "</r>"
}

#[test]
fn every_way_of_saving_gives_xmllint_the_same_content() {
    let expected = read_by_xmllint(source().as_bytes());
    let doc = Document::parse(&source()).unwrap();
    let switches = ["normalize-characters", "preserve-source", "omit-doctype", "canonical-form"];
    for switch in switches {
        for encoding in ["UTF-8", "UTF-16", "ISO-8859-1"] {
            if switch == "canonical-form" && encoding != "UTF-8" {
                continue;
            }
            for has_filter in [false, true] {
                let mut serializer = LSSerializer::lossless();
                serializer.dom_config_mut().set_parameter(switch, true).unwrap();
                if has_filter {
                    serializer.set_filter(|_: Node<'_>| FilterAction::Accept);
                }
                let mut bytes = Vec::new();
                let output = LSOutput::from_writer(&mut bytes).with_encoding(encoding);
                assert!(serializer.write(&doc, output).unwrap());
                assert_eq!(read_by_xmllint(&bytes), expected, "{switch} {encoding} {has_filter}");
            }
        }
    }

    let mut bytes = Vec::new();
    let mut writer = XmlWriter::new(LSOutput::from_writer(&mut bytes));
    writer.node(&doc).unwrap();
    assert!(writer.finish().unwrap());
    assert_eq!(read_by_xmllint(&bytes), expected);
}
