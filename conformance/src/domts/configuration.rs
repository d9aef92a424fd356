//! `DOMConfiguration`, `normalizeDocument` and errors.

use domls::{DOMConfiguration, DOMError, DOMLocator, NodeId, ParameterValue};

use super::machine::Call;
use super::settings::allow_schemas;
use super::value::{Flow, Value};

impl Call<'_> {
    pub(super) fn on_configuration(self, owner: &Value) -> Flow<Value> {
        match owner {
            Value::Parser(parser) => self.configure(parser.borrow_mut().dom_config_mut()),
            Value::Serializer(serializer) => {
                self.configure(serializer.borrow_mut().dom_config_mut())
            }
            Value::Node(document) => {
                let mut configurations = self.frame.machine.configurations.borrow_mut();
                self.configure(
                    configurations.entry(*document).or_insert_with(DOMConfiguration::for_document),
                )
            }
            other => other.mismatch("something with a configuration"),
        }
    }

    fn configure(self, config: &mut DOMConfiguration<'static>) -> Flow<Value> {
        Ok(match self.name() {
            "parameterNames" => Value::list(config.parameter_names()),
            "canSetParameter" => {
                config.can_set_parameter(&self.text("name")?, self.parameter()?).into()
            }
            "setParameter" => config.set_parameter(&self.text("name")?, self.parameter()?)?.into(),
            "getParameter" => match config.get_parameter(&self.text("name")?)? {
                ParameterValue::Null => Value::Null,
                ParameterValue::Bool(value) => value.into(),
                ParameterValue::Text(text) => text.into(),
                other => Value::Parameter(other),
            },
            _ => return self.step.unknown(),
        })
    }

    fn parameter(self) -> Flow<ParameterValue<'static>> {
        Ok(match self.value("value")? {
            Value::Null => ParameterValue::Null,
            Value::Bool(value) => value.into(),
            Value::Text(text) => text.into(),
            Value::Parameter(value) | Value::ErrorMonitor(value, _) => value,
            other => return other.mismatch("the value of a parameter"),
        })
    }

    pub(super) fn normalize(self, id: NodeId) -> Flow<Value> {
        self.frame.machine.change(id, |document| {
            let config = self.frame.machine.configurations.borrow().get(&document.id()).cloned();
            // The W3C's methods raise nothing: their errors reach a test only through the handler.
            match (self.name(), config) {
                ("normalize", None) => document.normalize(id)?,
                ("normalize", Some(config)) => drop(document.normalize_with(id, &config)),
                (_, config) => {
                    let mut config = config.unwrap_or_else(DOMConfiguration::for_document);
                    allow_schemas(&mut config);
                    drop(document.normalize_document(&config));
                }
            }
            Ok(Value::Null)
        })
    }

    pub(super) fn on_error(self, error: &DOMError) -> Flow<Value> {
        Ok(match self.name() {
            "severity" => (error.severity() as i64).into(),
            "type" => error.error_type().into(),
            "message" => error.message().into(),
            "location" => Value::Locator(error.location().clone()),
            "relatedData" => error.related_node().into(),
            "relatedException" => error.io_error().map(ToString::to_string).into(),
            _ => return self.step.unknown(),
        })
    }

    pub(super) fn on_locator(self, locator: &DOMLocator) -> Flow<Value> {
        let or_unknown = |number: Option<u64>| number.map_or(-1, |number| number as i64).into();
        Ok(match self.name() {
            "lineNumber" => or_unknown(locator.line()),
            "columnNumber" => or_unknown(locator.column()),
            "byteOffset" => or_unknown(locator.byte_offset()),
            // A locator gives one of the two offsets, and the library's is the one in bytes.
            "utf16Offset" => or_unknown(None),
            "relatedNode" => locator.related_node().into(),
            "uri" => locator.uri().into(),
            _ => return self.step.unknown(),
        })
    }
}
