//! Parameters given as `NAME=VALUE`.

use std::str::FromStr;

use domls::{DOMConfiguration, Document, ExceptionCode, LSOutput, LSSerializer};

use crate::diagnostic::print_warnings;
use crate::failure::Failure;

#[derive(Clone, Debug)]
pub struct Setting {
    pub name: String,
    pub value: String,
}

impl FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, value) = text.split_once('=').ok_or("an equals sign and a value must follow")?;
        Ok(Self { name: name.to_owned(), value: value.to_owned() })
    }
}

/// Sets them in order, since one parameter can switch another.
pub fn apply(settings: &[Setting], config: &mut DOMConfiguration<'_>) -> Result<(), Failure> {
    settings.iter().try_for_each(|Setting { name, value }| {
        config.set_parameter_from_str(name, value).map_err(|refusal| {
            let is_unknown = refusal.code() == ExceptionCode::NotFound;
            let names = || config.parameter_names().collect::<Vec<_>>().join(", ");
            let help = is_unknown.then(|| format!("its parameters are {}", names()));
            Failure::usage(refusal.message()).with_help(help)
        })
    })
}

/// A serializer that changes no character, and prints its warnings.
pub fn serializer() -> LSSerializer<'static> {
    let mut serializer = LSSerializer::lossless();
    serializer.dom_config_mut().set_error_handler(print_warnings(true));
    serializer
}

/// Saves to memory, in `encoding` or else in the document's.
pub fn to_bytes(
    document: &Document,
    serializer: &mut LSSerializer<'_>,
    encoding: Option<&str>,
) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let mut output = LSOutput::from_writer(&mut bytes);
    if let Some(encoding) = encoding {
        output = output.with_encoding(encoding);
    }
    serializer.write(document, output)?;
    Ok(bytes)
}
