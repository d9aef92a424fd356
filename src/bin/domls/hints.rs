//! The library's messages name parameters and remedies; these are the options that reach them.

use domls::{DOMConfiguration, DOMError, ErrorKind, ParameterValue, PathError};

pub fn for_error(error: &DOMError, is_saving: bool) -> Vec<String> {
    let message = error.message();
    let mut hints = Vec::new();
    if matches!(error.error_type(), "unsupported-encoding" | "conflicting-parameters") {
        return hints;
    }
    if message.contains("override the input encoding") {
        hints.push("override the input encoding with `--input-encoding ENCODING`".to_owned());
    }
    if is_saving && error.kind() == ErrorKind::Encoding {
        hints.push("`domls write --encoding UTF-8` can write every character".to_owned());
    }
    hints.extend(
        message.split('`').skip(1).step_by(2).filter_map(|name| for_parameter(name, is_saving)),
    );
    hints
}

/// `quoted` may as well be a name from the document, such as `comments`; a hyphen makes that rare.
pub fn for_parameter(quoted: &str, is_saving: bool) -> Option<String> {
    if quoted == "allow-local-files" {
        return Some("`--load-external` reads DTDs and entities from local files".to_owned());
    }
    if quoted == "allow-network" {
        let hint = "`--catalog FILE` finds local copies of DTDs, entities and schemas, and \
                    `--load-external` those in the system's catalog; \
                    `--parse allow-network=true` fetches them";
        return Some(hint.to_owned());
    }
    let of_serializer = DOMConfiguration::for_serializer().get_parameter(quoted).ok();
    let (option, default) = match of_serializer {
        // Named with its command, since `edit`, `c14n` and `select` have no `--set`.
        Some(default) if is_saving => ("domls write --set", default),
        _ => ("--parse", DOMConfiguration::for_parser().get_parameter(quoted).ok()?),
    };
    let value = match default {
        ParameterValue::Bool(_) => "true|false",
        ParameterValue::Number(_) => "N",
        _ => "VALUE",
    };
    quoted.contains('-').then(|| format!("set that with `{option} {quoted}={value}`"))
}

pub fn for_path(error: &PathError) -> Option<String> {
    if error.message().contains("has no value") {
        return Some("give it one with `--var NAME VALUE`".to_owned());
    }
    error.message().contains("prefix").then(|| "bind a prefix with `--ns PREFIX=URI`".to_owned())
}

/// Adds our option to the library's advice on a path that a default namespace kept from matching.
pub fn for_no_match(advice: Option<impl AsRef<str>>) -> Option<String> {
    const OPTIONS: &str =
        "\n`--default-ns` uses the root's namespace; `--ns PREFIX=URI` binds a prefix";
    let advice = advice?.as_ref().to_owned();
    Some(if advice.contains("namespace") { advice + OPTIONS } else { advice })
}
