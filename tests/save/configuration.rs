use domls::{DOMConfiguration, EmptyElement, ExceptionCode, ParameterValue, parameter};

#[test]
fn parameters_are_found_in_any_letter_case_and_by_key() {
    let mut config = DOMConfiguration::for_serializer();
    config.set_parameter("Format-Pretty-PRINT", true).unwrap();
    config.set(parameter::EMPTY_ELEMENT, EmptyElement::Spaced).unwrap();
    config.set(parameter::LINE_WIDTH, 80).unwrap();
    assert!(config.get(parameter::FORMAT_PRETTY_PRINT));
    assert_eq!(config.get_parameter("empty-element").unwrap().as_str(), Some("spaced"));
    assert_eq!(config.get_parameter("line-width").unwrap(), ParameterValue::Number(80));
    config.set_parameter("line-width", ParameterValue::Null).unwrap();
    assert_eq!(config.get(parameter::LINE_WIDTH), 0);
}

#[test]
fn refusals_have_their_codes() {
    let mut config = DOMConfiguration::for_serializer();
    let mut code = |name, value: ParameterValue<'static>| {
        assert!(!config.can_set_parameter(name, value.clone()));
        config.set_parameter(name, value).unwrap_err().code()
    };
    assert_eq!(code("no-such", true.into()), ExceptionCode::NotFound);
    assert_eq!(code("disallow-doctype", true.into()), ExceptionCode::NotFound);
    assert_eq!(code("schema-type", "urn:other".into()), ExceptionCode::NotSupported);
    assert_eq!(code("quote", "back".into()), ExceptionCode::NotSupported);
    assert_eq!(code("indent", "--".into()), ExceptionCode::NotSupported);
    assert_eq!(code("comments", "yes".into()), ExceptionCode::TypeMismatch);
}

#[test]
fn every_parameter_takes_its_own_value_back() {
    for mut config in [
        DOMConfiguration::for_document(),
        DOMConfiguration::for_parser(),
        DOMConfiguration::for_serializer(),
    ] {
        let before = format!("{config:?}");
        for name in config.parameter_names() {
            config.set_parameter(name, config.get_parameter(name).unwrap()).unwrap();
        }
        assert_eq!(format!("{config:?}"), before);
    }
}

#[test]
fn the_canonical_form_switches_others_and_is_switched_by_them() {
    let members = [
        ("entities", false),
        ("normalize-characters", false),
        ("cdata-sections", false),
        ("format-pretty-print", false),
        ("discard-default-content", false),
        ("xml-declaration", false),
        ("namespaces", true),
        ("namespace-declarations", true),
        ("well-formed", true),
        ("element-content-whitespace", true),
    ];
    for (name, value) in members {
        let mut config = DOMConfiguration::for_serializer();
        config.set_parameter(name, !value).unwrap();
        config.set(parameter::EXCLUSIVE_CANONICAL_FORM, true).unwrap();
        assert_eq!(config.get_parameter(name).unwrap().as_bool(), Some(value));
        assert!(config.get(parameter::CANONICAL_FORM));
        config.set_parameter(name, !value).unwrap();
        assert!(
            !config.get(parameter::CANONICAL_FORM)
                && !config.get(parameter::EXCLUSIVE_CANONICAL_FORM),
            "{name}"
        );
    }
}

#[test]
fn infoset_reads_as_on_while_its_parameters_hold() {
    let mut config = DOMConfiguration::for_serializer();
    assert!(!config.get(parameter::INFOSET));
    config.set(parameter::INFOSET, true).unwrap();
    config.set(parameter::INFOSET, false).unwrap();
    assert!(config.get(parameter::INFOSET) && !config.get(parameter::ENTITIES));
    config.set(parameter::COMMENTS, false).unwrap();
    assert!(!config.get(parameter::INFOSET));
}

#[test]
fn the_two_ways_to_validate_exclude_each_other() {
    let mut config = DOMConfiguration::for_parser();
    config.set(parameter::VALIDATE, true).unwrap();
    config.set(parameter::VALIDATE_IF_SCHEMA, true).unwrap();
    assert!(!config.get(parameter::VALIDATE) && config.get(parameter::VALIDATE_IF_SCHEMA));
}
