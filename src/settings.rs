//! Parameters that threads can share.

use crate::catalog::Catalog;
use crate::config::{DOMConfiguration, ParameterKey, ParameterType, PortableConfig, parameter};
use crate::dom::{Document, Node};
use crate::error::{DOMException, ExceptionCode, LSException};
use crate::load::{AsyncLoad, Busy, LSParser, LoadEvent};
use crate::resource::{LSInput, LSOutput};
use crate::save::LSSerializer;

/// How to load and to save, as a value that is `Send + Sync + Clone`.
///
/// A server keeps one in its shared state. Each call makes a parser or a serializer and drops it
/// before it returns, so the call can stand in a future that must be `Send`. The defaults are
/// those of [`LSParser::lossless`] and [`LSSerializer::lossless`].
///
/// ```
/// use domls::{XmlSettings, parameter};
///
/// let mut settings = XmlSettings::new();
/// settings.set(parameter::MAX_DEPTH, 20)?;
/// settings.set(parameter::XML_DECLARATION, false)?;
///
/// let echo = std::thread::spawn(move || settings.write_to_string(&settings.parse("<a></a>")?));
/// assert_eq!(echo.join().unwrap()?, "<a/>");
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct XmlSettings {
    loading: PortableConfig,
    saving: PortableConfig,
    catalog: Option<Catalog>,
}

impl XmlSettings {
    /// Settings that keep all of a document.
    pub fn new() -> Self {
        Self {
            loading: PortableConfig::of(&DOMConfiguration::lossless_parser()),
            saving: PortableConfig::of(&DOMConfiguration::lossless_serializer()),
            catalog: None,
        }
    }

    /// Sets a parameter for loading, for saving, or for both if both have it. Validation is only for
    /// loading; to validate a save, turn it on in a [`serializer`](Self::serializer).
    ///
    /// # Errors
    /// `NOT_SUPPORTED_ERR` if it cannot take the value.
    pub fn set<T: ParameterType + ?Sized>(
        &mut self,
        key: ParameterKey<T>,
        value: T::Value<'_>,
    ) -> Result<(), DOMException> {
        let value = value.into();
        self.change(key.name(), |config| config.set_parameter(key.name(), value.clone()))
    }

    /// Like [`set`](Self::set), from the text of a settings file.
    ///
    /// # Errors
    /// Those of [`DOMConfiguration::set_parameter`].
    pub fn set_parameter_from_str(&mut self, name: &str, text: &str) -> Result<(), DOMException> {
        self.change(name, |config| config.set_parameter_from_str(name, text))
    }

    fn change<'h>(
        &mut self,
        name: &str,
        set: impl Fn(&mut DOMConfiguration<'h>) -> Result<(), DOMException>,
    ) -> Result<(), DOMException> {
        let mut loading = self.loading.to_config();
        let mut saving = self.saving.to_config();
        let is_unknown = |refusal: &DOMException| refusal.code() == ExceptionCode::NotFound;
        match (set(&mut loading), set(&mut saving)) {
            (Err(refusal), _) | (_, Err(refusal)) if !is_unknown(&refusal) => return Err(refusal),
            (Err(_), Err(_)) => {
                let message = format!("neither a parser nor a serializer has a parameter `{name}`");
                return Err(DOMException::new(ExceptionCode::NotFound, message));
            }
            _ => {}
        }
        saving.switch(parameter::VALIDATE, false);
        saving.switch(parameter::VALIDATE_IF_SCHEMA, false);
        self.loading = PortableConfig::of(&loading);
        self.saving = PortableConfig::of(&saving);
        Ok(())
    }

    /// Finds DTDs, entities, schemas and includes through `catalog`.
    pub fn set_catalog(&mut self, catalog: Catalog) {
        self.catalog = Some(catalog);
    }

    /// Validates what is loaded against `schema`. What is saved is not validated.
    #[cfg(feature = "schema")]
    pub fn set_schema(&mut self, schema: &crate::validate::Schema) {
        let mut loading = self.loading.to_config();
        loading.set_schema(schema);
        self.loading = PortableConfig::of(&loading);
    }

    /// A parser with these settings, to give a filter or a handler to.
    pub fn parser<'h>(&self) -> LSParser<'h> {
        LSParser::with_config(self.loading_config())
    }

    fn loading_config<'h>(&self) -> DOMConfiguration<'h> {
        let mut config = self.loading.to_config();
        if let Some(catalog) = &self.catalog {
            config.set_resource_resolver(catalog.clone());
        }
        config
    }

    /// A serializer with these settings, to give a filter or a handler to.
    pub fn serializer<'h>(&self) -> LSSerializer<'h> {
        LSSerializer::with_config(self.saving.to_config())
    }

    /// [`LSParser::parse`].
    ///
    /// # Errors
    /// The same.
    pub fn parse<'i>(&self, input: impl Into<LSInput<'i>>) -> Result<Document, LSException> {
        self.parser().parse(input)
    }

    /// [`LSParser::parse_async`], for any number of loads at a time.
    pub fn parse_async(
        &self,
        input: impl Into<LSInput<'static>> + Send + 'static,
        listener: impl FnMut(LoadEvent<'_>) + Send + 'static,
    ) -> AsyncLoad {
        let settings = self.clone();
        AsyncLoad::start(move || settings.loading_config(), input, listener, Busy::alone())
    }

    /// [`LSSerializer::write_to`].
    ///
    /// # Errors
    /// The same.
    pub fn write_to<'doc, 'o>(
        &self,
        node: impl Into<Node<'doc>>,
        output: impl Into<LSOutput<'o>>,
    ) -> Result<(), LSException> {
        // Without a handler or a filter, a save that does not fail is faithful.
        self.serializer().write_to(node, output).map(drop)
    }

    /// [`LSSerializer::write_to_string`].
    ///
    /// # Errors
    /// The same.
    pub fn write_to_string<'doc>(
        &self,
        node: impl Into<Node<'doc>>,
    ) -> Result<String, LSException> {
        self.serializer().write_to_string(node)
    }
}

impl Default for XmlSettings {
    fn default() -> Self {
        Self::new()
    }
}
