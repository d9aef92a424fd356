use crate::Folder;

const SCHEMA: &str =
    "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='r'><complexType><sequence>
<element name='n' type='int' maxOccurs='9'/></sequence></complexType></element></schema>";

fn folder() -> Folder {
    let hinted = |schema| {
        format!(
            "<r xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:noNamespaceSchemaLocation='{schema}'><n>1</n></r>"
        )
    };
    Folder::with(&[
        ("r.xsd", SCHEMA),
        ("wrong.xsd", &SCHEMA.replace("'int'", "'integral'")),
        ("good.xml", "<r><n>1</n></r>"),
        ("bad.xml", "<r>\n<n>x</n>\n<n>y</n></r>"),
        ("hinted.xml", &hinted("r.xsd")),
        ("misled.xml", &hinted("wrong.xsd")),
    ])
}

#[test]
fn every_error_of_every_file_is_reported() {
    let folder = folder();
    folder.run(&["check", "--schema", "r.xsd", "good.xml", "hinted.xml"]).prints("");
    folder
        .run(&["check", "--schema", "r.xsd", "good.xml", "bad.xml"])
        .ends(3, &["bad.xml:2:", "bad.xml:3:", "cvc-datatype-valid"]);
}

#[test]
fn max_errors_stops_early() {
    let run = folder().run(&["check", "--schema", "r.xsd", "--max-errors", "1", "bad.xml"]);
    assert_eq!(run.ends(3, &["bad.xml:2:"]).stderr().matches("error[").count(), 1);
}

#[test]
fn validate_follows_local_hints() {
    let folder = folder();
    folder.run(&["check", "--validate", "hinted.xml"]).prints("");
    let run = folder.run(&["check", "--validate", "misled.xml"]);
    assert_eq!(run.ends(5, &["wrong.xsd:2:"]).stderr().matches("error[").count(), 1);
}

#[test]
fn a_wrong_schema_has_a_status_of_its_own() {
    let folder = folder();
    folder.run(&["schema", "r.xsd"]).prints("");
    folder.run(&["schema", "wrong.xsd"]).ends(5, &["wrong.xsd:2:", "no type `integral`"]);
    folder.run(&["check", "--schema", "good.xml", "good.xml"]).ends(5, &["this is no schema"]);
    folder.run(&["schema", "absent.xsd"]).ends(4, &["absent.xsd"]);
}

#[test]
fn a_missing_definition_fails_the_schema_but_only_the_documents_that_need_it() {
    let spare = "<xs:element xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='' name='spare' type='absent'/>";
    let schema = SCHEMA.replace("</schema>", &format!("{spare}</schema>"));
    let folder = Folder::with(&[
        ("r.xsd", schema.as_str()),
        ("r.xml", "<r><n>1</n></r>"),
        ("spare.xml", "<spare/>"),
    ]);
    folder.run(&["schema", "r.xsd"]).ends(5, &["no type `absent`"]);
    folder.run(&["check", "--schema", "r.xsd", "r.xml"]).ends(0, &["no type `absent`"]);
    folder.run(&["check", "--schema", "r.xsd", "spare.xml"]).ends(3, &["cannot be validated"]);
}

#[test]
fn a_hint_without_its_namespace_is_explained() {
    let instance =
        "<r xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:schemaLocation='s.xsd'/>";
    crate::pipe(instance, &["check", "--validate"]).ends(3, &["takes pairs"]);
}

#[test]
fn select_sees_normalized_text_and_defaults() {
    let schema = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='r'><complexType><sequence>
        <element name='t' type='token'/><element name='m' default='hi'/></sequence></complexType></element></schema>";
    let folder = Folder::with(&[("s.xsd", schema), ("r.xml", "<r><t> a  b </t><m/></r>")]);
    let parse = ["--parse", "schema-location=s.xsd", "--parse", "datatype-normalization=true"];
    folder
        .run(&[&["select", "/r/*", "r.xml"], &parse[..]].concat())
        .prints("<t>a b</t>\n<m>hi</m>\n");
}
