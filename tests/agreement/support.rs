//! The ways through the library, each with its parameters given as `name=value`.

use domls::{
    DOMConfiguration, DOMError, Document, FilterAction, LSInput, LSParser, LSSerializer, Node,
    NodeId, ResourceRequest, XmlEvent, XmlReader,
};

use crate::content::Item;

/// A result, or the type of the error that took its place.
pub type Outcome<T> = Result<T, &'static str>;

/// The external entities that any document here may refer to, by system identifier.
const EXTERNAL_ENTITIES: [(&str, &str); 3] = [
    ("sub/plain.xml", "<a/>"),
    ("sub/based.xml", "<a xml:base='k/'/>"),
    ("sub/accent.txt", "\u{301}x"),
];

fn set_parameters(config: &mut DOMConfiguration<'_>, parameters: &[&str]) {
    for parameter in parameters {
        let (name, value) = parameter.split_once('=').unwrap();
        config.set_parameter_from_str(name, value).unwrap();
    }
}

/// A parser that keeps everything, unless `parameters` say otherwise.
pub fn parser<'h>(parameters: &[&str]) -> LSParser<'h> {
    let mut parser = LSParser::lossless();
    set_parameters(parser.dom_config_mut(), parameters);
    parser.dom_config_mut().set_resource_resolver(|request: &ResourceRequest<'_>| {
        let (_, text) = EXTERNAL_ENTITIES.iter().find(|(id, _)| *id == request.system_id)?;
        Some(LSInput::from_string(*text))
    });
    parser
}

/// A serializer that keeps everything, unless `parameters` say otherwise. It writes no declaration.
pub fn serializer<'h>(parameters: &[&str]) -> LSSerializer<'h> {
    let mut serializer = LSSerializer::lossless();
    serializer.set_new_line("\n");
    set_parameters(serializer.dom_config_mut(), &["xml-declaration=false"]);
    set_parameters(serializer.dom_config_mut(), parameters);
    serializer
}

/// `xml` as if it were read from `app://host/in.xml`.
pub fn input(xml: &str) -> LSInput<'_> {
    LSInput::from_string(xml).with_system_id("app://host/in.xml")
}

pub fn reader<'a>(xml: &'a str, parameters: &[&str]) -> XmlReader<'a> {
    XmlReader::with_config(input(xml), parser(parameters).dom_config()).unwrap()
}

pub fn load(xml: &str, parameters: &[&str]) -> Outcome<Document> {
    parser(parameters).parse(input(xml)).map_err(|error| error.error_type())
}

#[track_caller]
pub fn parse(xml: &str) -> Document {
    parser(&[]).parse(input(xml)).unwrap()
}

/// What the events of a stream say, in the terms of [`content`](crate::content::content).
pub fn stream(xml: &str, parameters: &[&str]) -> Outcome<Vec<Item>> {
    let mut reader = reader(xml, parameters);
    let mut items = Vec::new();
    while let Some(event) = reader.next_event().map_err(|error| error.error_type())? {
        add_event(event, &mut items);
    }
    Ok(items)
}

fn add_event(event: XmlEvent<'_>, items: &mut Vec<Item>) {
    let expanded = |name: domls::QualifiedName<'_>| {
        format!("{{{}}}{}", name.namespace_uri().unwrap_or_default(), name.local_name())
    };
    match event {
        XmlEvent::Doctype(_) => {}
        XmlEvent::StartElement(tag) => {
            items.push(Item::Start(expanded(tag.name())));
            let start = items.len();
            for attribute in tag.attributes() {
                if attribute.name.namespace_uri() != Some(domls::XMLNS_NAMESPACE) {
                    items.push(Item::Attribute(expanded(attribute.name), attribute.value.into()));
                }
            }
            items[start..].sort();
        }
        XmlEvent::EndElement(_) => items.push(Item::End),
        XmlEvent::Text(text) | XmlEvent::CDATASection(text) => match items.last_mut() {
            Some(Item::Text(before)) => before.push_str(text),
            _ if text.is_empty() => {}
            _ => items.push(Item::Text(text.into())),
        },
        XmlEvent::Comment(text) => items.push(Item::Comment(text.into())),
        XmlEvent::ProcessingInstruction { target, data } => {
            items.push(Item::Instruction(target.into(), data.into()));
        }
        XmlEvent::EntityReference(name) => items.push(Item::Unread(name.into())),
        other => panic!("{other:?} is not known"),
    }
}

pub fn save(doc: &Document, parameters: &[&str]) -> Outcome<String> {
    serializer(parameters).write_to_string(doc).map_err(|error| error.error_type())
}

pub fn save_filtered(
    doc: &Document,
    parameters: &[&str],
    filter: impl FnMut(Node<'_>) -> FilterAction,
) -> Outcome<String> {
    let mut serializer = serializer(parameters);
    serializer.set_filter(filter);
    serializer.write_to_string(doc).map_err(|error| error.error_type())
}

pub fn normalize(doc: &mut Document, parameters: &[&str]) -> Outcome<()> {
    let mut config = DOMConfiguration::for_document();
    set_parameters(&mut config, parameters);
    doc.normalize_document(&config).map(drop).map_err(|error: DOMError| error.error_type())
}

pub fn accept_all(_: Node<'_>) -> FilterAction {
    FilterAction::Accept
}

/// A filter that gives this answer for the nodes of this name, and accepts the others.
pub fn answer_for(name: &str, action: FilterAction) -> impl FnMut(Node<'_>) -> FilterAction {
    move |node| if node.node_name() == name { action } else { FilterAction::Accept }
}

/// The first element of this name.
#[track_caller]
pub fn element<'doc>(doc: &'doc Document, name: &str) -> Node<'doc> {
    doc.as_node().descendant_elements().find(|found| found.node_name() == name).unwrap().as_node()
}

pub fn root(doc: &Document) -> NodeId {
    doc.document_element().unwrap().id()
}

/// What follows the internal subset in the output of a save.
#[track_caller]
pub fn after_doctype(saved: Outcome<String>) -> String {
    saved.unwrap().split_once("]>").unwrap().1.trim_start().to_owned()
}
