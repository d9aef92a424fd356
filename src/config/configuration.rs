use std::fmt;

use super::parameter_type::sealed::Stored;
use super::switches::Switches;
use super::table::{Id, Kind, ROWS, Role, Row};
use super::{ParameterKey, ParameterType, ParameterValue, parameter};
use crate::error::{DOMErrorHandler, DOMException, ExceptionCode, Reporter, SharedErrorHandler};
use crate::resource::{Access, LSResourceResolver, SharedResourceResolver, Transport};
use crate::text::Normalization;

/// The parameters of an `LSParser`, of an `LSSerializer` or of `normalize_document`.
///
/// A parameter is reached by its W3C name in any letter case, or by a typed key from
/// [`parameter`]. `'h` is how long the error handler and the resolver may borrow. Since they
/// need not be `Send`, neither is a configuration, nor what holds one. To share parameters between
/// threads, use [`XmlSettings`](crate::XmlSettings).
///
/// ```
/// use domls::{DOMConfiguration, parameter};
///
/// let mut config = DOMConfiguration::for_serializer();
/// config.set_parameter("canonical-form", true)?;
/// assert!(!config.get(parameter::XML_DECLARATION));
/// config.set(parameter::FORMAT_PRETTY_PRINT, true)?;
/// assert!(!config.get(parameter::CANONICAL_FORM));
/// # Ok::<(), domls::DOMException>(())
/// ```
#[derive(Clone)]
pub struct DOMConfiguration<'h> {
    pub(super) role: Role,
    pub(super) switches: Switches,
    /// What has been set of the parameters that are not switches.
    pub(super) values: Vec<(Id, ParameterValue<'h>)>,
    /// What `set_schema` was given, whose type is defined further on.
    pub(crate) compiled_schema: Option<std::sync::Arc<dyn std::any::Any + Send + Sync>>,
}

impl<'h> DOMConfiguration<'h> {
    /// The defaults for `normalize_document`.
    pub fn for_document() -> Self {
        Self::specified(Role::Document)
    }

    /// The defaults of `LSParser::new()`.
    pub fn for_parser() -> Self {
        Self::specified(Role::Parser)
    }

    /// The defaults of `LSSerializer::new()`.
    pub fn for_serializer() -> Self {
        Self::specified(Role::Serializer)
    }

    fn specified(role: Role) -> Self {
        Self {
            role,
            switches: Switches::specified(role),
            values: Vec::new(),
            compiled_schema: None,
        }
    }

    pub(crate) fn lossless_parser() -> Self {
        Self {
            role: Role::Parser,
            switches: Switches::lossless(),
            values: Vec::new(),
            compiled_schema: None,
        }
    }

    pub(crate) fn lossless_serializer() -> Self {
        Self { role: Role::Serializer, ..Self::lossless_parser() }
    }

    /// The value of a parameter; its default if this configuration does not have it.
    #[inline]
    pub fn get<T: ParameterType + ?Sized>(&self, key: ParameterKey<T>) -> T::Value<'_> {
        let set = || self.value(key.id);
        let mut stored = Stored::default();
        match Row::of(key.id).kind {
            Kind::Switch(_) => stored.switch = self.switches.get(key.id),
            Kind::Number(default) => {
                stored.number = set().and_then(ParameterValue::as_number).unwrap_or(default)
            }
            Kind::Text(default) => {
                stored.text = set().and_then(ParameterValue::as_str).unwrap_or(default)
            }
            _ => stored.text = set().and_then(ParameterValue::as_str).unwrap_or_default(),
        }
        T::read(stored)
    }

    /// Sets a parameter, and those that it switches.
    ///
    /// # Errors
    /// `NOT_FOUND_ERR` if this configuration does not have the parameter, and `NOT_SUPPORTED_ERR`
    /// if it cannot take the value.
    pub fn set<T: ParameterType + ?Sized>(
        &mut self,
        key: ParameterKey<T>,
        value: T::Value<'_>,
    ) -> Result<(), DOMException> {
        self.set_parameter(key.name(), value.into())
    }

    /// The value of the parameter of this name.
    ///
    /// # Errors
    /// `NOT_FOUND_ERR` if there is no such parameter.
    #[doc(alias = "getParameter")]
    pub fn get_parameter(&self, name: &str) -> Result<ParameterValue<'h>, DOMException> {
        let row = self.row(name)?;
        Ok(match (row.kind, self.value(row.id)) {
            (_, Some(value)) => value.clone(),
            (Kind::Switch(_), _) => self.switches.get(row.id).into(),
            (Kind::Number(default), _) => default.into(),
            (Kind::Text(default) | Kind::Choice(&[default, ..]), _) => default.into(),
            _ => ParameterValue::Null,
        })
    }

    /// Sets the parameter of this name, and those that it switches.
    ///
    /// # Errors
    /// `NOT_FOUND_ERR` if there is no such parameter, `TYPE_MISMATCH_ERR` if the value is of
    /// another type, and `NOT_SUPPORTED_ERR` if the parameter cannot take it.
    #[doc(alias = "setParameter")]
    pub fn set_parameter(
        &mut self,
        name: &str,
        value: impl Into<ParameterValue<'h>>,
    ) -> Result<(), DOMException> {
        let (row, value) = (self.row(name)?, value.into());
        self.check(row, &value)?;
        match (row.kind, value.as_bool()) {
            (_, Some(on)) => self.switches.set(row.id, on),
            (Kind::Switch(_), None) => {
                self.switches.set(row.id, Switches::specified(self.role).get(row.id))
            }
            _ => self.store(row.id, value),
        }
        Ok(())
    }

    /// Sets a parameter from text, as a command line or a settings file gives it: `true` or
    /// `false` for a switch, digits for a number.
    ///
    /// # Errors
    /// As [`set_parameter`](Self::set_parameter).
    pub fn set_parameter_from_str(&mut self, name: &str, text: &str) -> Result<(), DOMException> {
        let parsed = match self.row(name)?.kind {
            Kind::Switch(_) => text.to_ascii_lowercase().parse().ok().map(ParameterValue::Bool),
            Kind::Number(_) => text.parse().ok().map(ParameterValue::Number),
            _ => None,
        };
        self.set_parameter(name, parsed.unwrap_or_else(|| text.into()))
    }

    /// Whether [`set_parameter`](Self::set_parameter) would succeed.
    #[doc(alias = "canSetParameter")]
    pub fn can_set_parameter(&self, name: &str, value: impl Into<ParameterValue<'h>>) -> bool {
        self.row(name).and_then(|row| self.check(row, &value.into())).is_ok()
    }

    /// The names of this configuration's parameters.
    #[doc(alias = "getParameterNames")]
    pub fn parameter_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let role = self.role;
        ROWS.iter().filter(move |row| row.applies_to(role)).map(|row| row.name)
    }

    /// Sets `error-handler`.
    pub fn set_error_handler(&mut self, handler: impl DOMErrorHandler + 'h) {
        self.store(Id::Handler, SharedErrorHandler::new(handler).into());
    }

    /// Sets `resource-resolver`, which a parser asks for each external entity and subset.
    pub fn set_resource_resolver(&mut self, resolver: impl LSResourceResolver + 'h) {
        self.store(Id::Resolver, SharedResourceResolver::new(resolver).into());
    }

    /// Sets a switch that is known to take either value here.
    pub(crate) fn switch(&mut self, key: ParameterKey<bool>, on: bool) {
        self.switches.set(key.id, on);
    }

    /// A reporter for one load, save or normalization.
    pub(crate) fn reporter(&self) -> Reporter<'h> {
        Reporter::new(match self.value(Id::Handler) {
            Some(ParameterValue::ErrorHandler(handler)) => Some(handler.clone()),
            _ => None,
        })
    }

    /// Whether it has an error handler or a resolver.
    pub(crate) fn has_callbacks(&self) -> bool {
        self.value(Id::Handler).or(self.value(Id::Resolver)).is_some()
    }

    pub(crate) fn access(&self) -> Access<'h> {
        Access {
            resolver: match self.value(Id::Resolver) {
                Some(ParameterValue::ResourceResolver(resolver)) => Some(resolver.clone()),
                _ => None,
            },
            allows_local_files: self.get(parameter::ALLOW_LOCAL_FILES),
            allows_network: self.get(parameter::ALLOW_NETWORK),
            max_resource_bytes: self.get(parameter::MAX_RESOURCE_BYTES),
            transport: Transport {
                charset_overrides: self.get(parameter::CHARSET_OVERRIDES_XML_ENCODING),
                xml_media_types_only: self.get(parameter::SUPPORTED_MEDIA_TYPES_ONLY),
            },
        }
    }

    pub(crate) fn normalization(&self) -> Normalization {
        Normalization {
            apply: self.get(parameter::NORMALIZE_CHARACTERS),
            check: self.get(parameter::CHECK_CHARACTER_NORMALIZATION),
            ignore_unknown: self.get(parameter::IGNORE_UNKNOWN_CHARACTER_DENORMALIZATIONS),
        }
    }

    fn value(&self, id: Id) -> Option<&ParameterValue<'h>> {
        self.values.iter().find(|(set, _)| *set == id).map(|(_, value)| value)
    }

    fn store(&mut self, id: Id, value: ParameterValue<'h>) {
        self.values.retain(|(set, _)| *set != id);
        if value != ParameterValue::Null {
            self.values.push((id, value));
        }
    }

    fn row(&self, name: &str) -> Result<&'static Row, DOMException> {
        let found = ROWS.iter().find(|row| row.name.eq_ignore_ascii_case(name));
        found.filter(|row| row.applies_to(self.role)).ok_or_else(|| {
            let owner = match self.role {
                Role::Document => "a document",
                Role::Parser => "a parser",
                Role::Serializer => "a serializer",
            };
            DOMException::new(ExceptionCode::NotFound, format!("{owner} has no parameter `{name}`"))
        })
    }

    fn check(&self, row: &Row, value: &ParameterValue<'h>) -> Result<(), DOMException> {
        use ParameterValue as Value;
        const NO_SCHEMA: &str = "needs XML Schema, and so the feature `schema`";
        const LACKS_SCHEMA: bool = cfg!(not(feature = "schema"));
        let refuse =
            |code, why: &str| Err(DOMException::new(code, format!("`{}` {why}", row.name)));
        let unsupported = |why: &str| refuse(ExceptionCode::NotSupported, why);
        let mismatch =
            |expected: &str| refuse(ExceptionCode::TypeMismatch, &format!("takes {expected}"));
        match (row.kind, value) {
            (_, Value::Null) => Ok(()),
            (Kind::Switch(_), Value::Bool(on)) => match (row.id, on) {
                (Id::DatatypeNormalization, true) if LACKS_SCHEMA => unsupported(NO_SCHEMA),
                (Id::WellFormed, false) if self.role == Role::Parser => {
                    unsupported("is always on in a parser")
                }
                _ => Ok(()),
            },
            (Kind::Text(_), Value::Text(text))
                if row.id == Id::Indent && text.contains(|c| c != ' ' && c != '\t') =>
            {
                unsupported("may hold only spaces and tabs")
            }
            (Kind::NullOr(allowed), Value::Text(text))
                if LACKS_SCHEMA && allowed.first() != Some(&&**text) =>
            {
                unsupported(NO_SCHEMA)
            }
            (Kind::Choice(names) | Kind::NullOr(names), Value::Text(text))
                if !names.is_empty() && !names.contains(&&**text) =>
            {
                unsupported(&format!("is one of {}", names.join(", ")))
            }
            (Kind::Text(_) | Kind::NullOr(_) | Kind::Choice(_), Value::Text(_))
            | (Kind::Number(_), Value::Number(_))
            | (Kind::ErrorHandler, Value::ErrorHandler(_))
            | (Kind::ResourceResolver, Value::ResourceResolver(_)) => Ok(()),
            (Kind::Switch(_), _) => mismatch("true or false"),
            (Kind::Number(_), _) => mismatch("a whole number"),
            (Kind::Text(_) | Kind::NullOr(_) | Kind::Choice(_), _) => mismatch("a string"),
            (Kind::ErrorHandler, _) => mismatch("an error handler"),
            (Kind::ResourceResolver, _) => mismatch("a resource resolver"),
        }
    }
}

impl fmt::Debug for DOMConfiguration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |name| Some((name, self.get_parameter(name).ok()?));
        f.debug_map().entries(self.parameter_names().filter_map(entry)).finish()
    }
}
