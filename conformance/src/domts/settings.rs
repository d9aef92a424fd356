//! What a test demands of the implementation, and the loading of its documents.

use domls::{DOMConfiguration, DOMImplementation, LSInput, LSParser, ResourceRequest, parameter};

use super::machine::Call;
use super::value::{Flow, Stop, Value};

/// How `load` parses. A test that does not say gets the tree that keeps the most.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    namespace_aware: bool,
    validating: bool,
    schema_validating: bool,
    expand_entity_references: bool,
    ignoring_element_content_whitespace: bool,
    coalescing: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            namespace_aware: true,
            validating: false,
            schema_validating: false,
            expand_entity_references: false,
            ignoring_element_content_whitespace: false,
            coalescing: false,
        }
    }
}

impl Settings {
    fn switch(&mut self, name: &str) -> Option<&mut bool> {
        Some(match name {
            "namespaceAware" => &mut self.namespace_aware,
            "validating" => &mut self.validating,
            "schemaValidating" => &mut self.schema_validating,
            "expandEntityReferences" => &mut self.expand_entity_references,
            "ignoringElementContentWhitespace" => &mut self.ignoring_element_content_whitespace,
            "coalescing" => &mut self.coalescing,
            _ => return None,
        })
    }
}

/// Some files take in the scripts that run the suite in a browser, which it does not hold.
fn allow_absent_scripts(config: &mut DOMConfiguration<'_>) {
    config.set_resource_resolver(|request: &ResourceRequest<'_>| {
        request.system_id.ends_with(".js").then(|| LSInput::from_string(""))
    });
}

/// The suite takes it for granted that the schemas beside its files are read. It lacks the
/// `NAME.svg.xsd` for the SVG around the data of `NAME.xsd`, so that is stood in for.
pub(super) fn allow_schemas(config: &mut DOMConfiguration<'_>) {
    config.set_resource_resolver(|request: &ResourceRequest<'_>| {
        let base = request.base_uri.filter(|base| base.starts_with("file:"))?;
        let input = match request.system_id.strip_suffix(".svg.xsd") {
            Some(name) => LSInput::from_string(format!(
                "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='http://www.w3.org/2000/svg'>
                   <import namespace='http://www.w3.org/2001/DOM-Test-Suite/Level-3/{name}' schemaLocation='{name}.xsd'/>
                   <element name='svg'/>
                 </schema>"
            )),
            None if request.system_id.ends_with(".js") => LSInput::from_string(""),
            None if request.system_id.contains('/') => return None,
            None => LSInput::from_uri(request.system_id),
        };
        Some(input.with_base_uri(base))
    });
}

impl Call<'_> {
    /// `implementationAttribute` as a condition.
    pub(super) fn has_setting(self) -> Flow<bool> {
        let actual = match self.step.require("name")? {
            "hasNullString" => true,
            "signed" => false,
            name => match self.frame.machine.settings.get().switch(name) {
                Some(switch) => *switch,
                None => return self.step.unknown(),
            },
        };
        Ok(actual == self.bool("value")?)
    }

    /// `implementationAttribute` as a demand.
    pub(super) fn require_setting(self) -> Flow<()> {
        let (name, mut settings) = (self.step.require("name")?, self.frame.machine.settings.get());
        if let Some(switch) = settings.switch(name) {
            *switch = self.bool("value")?;
            self.frame.machine.settings.set(settings);
        }
        match self.has_setting()? {
            true => Ok(()),
            false => Err(Stop::fail(format!("the binding cannot be `{name}`"))),
        }
    }

    /// `hasFeature` as a demand.
    pub(super) fn require_feature(self) -> Flow<()> {
        match self.on_implementation(DOMImplementation::new())? {
            Value::Bool(true) => Ok(()),

            _ => Err(Stop::fail("the feature is missing")),
        }
    }

    pub(super) fn load(self) -> Flow<Value> {
        let machine = &self.frame.machine;
        let settings = machine.settings.get();
        let mut parser = LSParser::new();
        for (key, value) in [
            (parameter::ALLOW_LOCAL_FILES, true),
            (parameter::NAMESPACES, settings.namespace_aware),
            (parameter::VALIDATE, settings.validating),
            (parameter::ENTITIES, !settings.expand_entity_references),
            (parameter::ELEMENT_CONTENT_WHITESPACE, !settings.ignoring_element_content_whitespace),
            (parameter::CDATA_SECTIONS, !settings.coalescing),
        ] {
            parser.dom_config_mut().set(key, value)?;
        }
        if settings.schema_validating {
            parser
                .dom_config_mut()
                .set(parameter::SCHEMA_TYPE, "http://www.w3.org/2001/XMLSchema")?;
            parser.dom_config_mut().set(parameter::VALIDATE, true)?;
        }
        allow_absent_scripts(parser.dom_config_mut());
        let path = machine.resources.file(self.step.require("href")?, "xml");
        Ok(machine.keep_document(parser.parse(LSInput::from_path(path)).map_err(Stop::fail)?))
    }

    pub(super) fn resource_uri(self) -> Flow<String> {
        let (name, media_type) =
            (self.text("href")?, self.step.get("contentType").unwrap_or("text/xml"));
        let scheme = self.step.get("scheme").unwrap_or("file");
        self.frame.machine.resources.uri(&name, media_type, scheme)
    }
}
