//! `LSParser` and `LSSerializer`.

use domls::{
    ContextAction, DOMImplementation, LSInput, LSParser, LSSerializer, ParserMode, parameter,
};

use super::callbacks::Scripted;
use super::machine::Call;
use super::settings::allow_schemas;
use super::streams::{Input, Output};
use super::value::{Flow, Shared, Stop, Value, shared};

impl Call<'_> {
    pub(super) fn create_load_save_object(self, dom: DOMImplementation) -> Flow<Value> {
        Ok(match self.name() {
            "createLSInput" => Value::Input(shared(Input::new(dom.create_ls_input()))),
            "createLSOutput" => Value::Output(shared(Output::new(dom.create_ls_output()))),
            "createLSSerializer" => Value::Serializer(shared(dom.create_ls_serializer())),
            "createLSParser" => {
                let mode = match self.int("mode")? {
                    1 => ParserMode::Synchronous,
                    2 => ParserMode::Asynchronous,
                    other => return Err(Stop::fail(format!("there is no mode {other}"))),
                };
                let schema_type = self.nullable_text("schemaType")?;
                let mut parser = dom.create_ls_parser(mode, schema_type.as_deref())?;
                // The suite takes it for granted that a parser reads the DTDs beside its files.
                parser.dom_config_mut().set(parameter::ALLOW_LOCAL_FILES, true)?;
                if schema_type.as_deref() == Some("http://www.w3.org/2001/XMLSchema") {
                    allow_schemas(parser.dom_config_mut());
                }
                Value::Parser(shared(parser))
            }
            _ => return self.step.unknown(),
        })
    }

    pub(super) fn on_parser(self, shared: &Shared<LSParser<'static>>) -> Flow<Value> {
        let (machine, mut parser) = (&self.frame.machine, shared.borrow_mut());
        Ok(match self.name() {
            "domConfig" => Value::Configuration(Box::new(Value::Parser(shared.clone()))),
            "filter" if self.is_setter() => {
                self.filter().map(|filter| parser.set_filter(filter))?.into()
            }
            "filter" => parser.filter().map(|_| true).into(),
            "async" => parser.is_async().into(),
            "busy" => parser.abort_handle().is_busy().into(),
            "abort" => {
                parser.abort_handle().abort();
                Value::Null
            }
            "parse" => machine.keep_document(parser.parse(self.input()?)?),
            "parseURI" => machine.keep_document(parser.parse_uri(&self.text("uri")?)?),
            "parseWithContext" => {
                let (input, context, action) =
                    (self.input()?, self.node("contextArg")?, self.action()?);
                machine.change(context, |document| {
                    match parser.parse_with_context(input, document, context, action) {
                        Ok(first) => Ok(first.into()),
                        Err(domls::Error::Dom(exception)) => Err(exception.into()),
                        Err(domls::Error::LoadSave(exception)) => Err(exception.into()),
                        Err(other) => Err(Stop::fail(other)),
                    }
                })?
            }
            _ => return self.step.unknown(),
        })
    }

    pub(super) fn on_serializer(self, shared: &Shared<LSSerializer<'static>>) -> Flow<Value> {
        let mut serializer = shared.borrow_mut();
        Ok(match self.name() {
            "domConfig" => Value::Configuration(Box::new(Value::Serializer(shared.clone()))),
            "filter" if self.is_setter() => {
                self.filter().map(|filter| serializer.set_filter(filter))?.into()
            }
            "newLine" if self.is_setter() => self
                .nullable_text("value")
                .map(|text| serializer.set_new_line(text.as_deref()))?
                .into(),
            "newLine" => serializer.new_line().into(),
            "write" | "writeToURI" | "writeToString" => {
                self.frame.read(self.node("nodeArg")?, |node| {
                    Ok(match self.name() {
                        "writeToURI" => serializer.write_to_uri(node, &self.text("uri")?)?.into(),
                        "writeToString" => String::from_utf16(&serializer.write_to_utf16(node)?)
                            .map_err(Stop::fail)?
                            .into(),
                        _ => match self.value("destination")? {
                            Value::Output(output) => {
                                serializer.write(node, output.borrow().build())?.into()
                            }
                            other => return other.mismatch("an output"),
                        },
                    })
                })?
            }
            _ => return self.step.unknown(),
        })
    }

    fn filter(self) -> Flow<Scripted> {
        match self.value("value")? {
            Value::Filter(declaration) => Ok(Scripted::new(self.frame, &declaration)),
            other => other.mismatch("a filter"),
        }
    }

    fn input(self) -> Flow<LSInput<'static>> {
        match self.value("input")? {
            Value::Input(input) => Ok(input.borrow().build()),
            other => other.mismatch("an input"),
        }
    }

    fn action(self) -> Flow<ContextAction> {
        use ContextAction::{
            AppendAsChildren, InsertAfter, InsertBefore, Replace, ReplaceChildren,
        };
        let code = self.int("action")?;
        let actions = [AppendAsChildren, ReplaceChildren, InsertBefore, InsertAfter, Replace];
        let action = actions.into_iter().find(|&action| action as i64 == code);
        action.ok_or_else(|| Stop::fail(format!("there is no action {code}")))
    }
}
