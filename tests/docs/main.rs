//! The manual against the code.

use domls::{DOMConfiguration, ParameterValue};

const PARAMETERS: &str = include_str!("../../docs/parameters.md");

/// The cells of the table rows that have this many.
fn rows(width: usize) -> impl Iterator<Item = Vec<&'static str>> {
    let lines = PARAMETERS.lines().filter_map(|line| line.strip_prefix('|')?.strip_suffix('|'));
    lines
        .map(|line| line.split('|').map(str::trim).collect::<Vec<_>>())
        .filter(move |cells| cells.len() == width)
}

fn spell(value: ParameterValue<'_>) -> String {
    match value {
        ParameterValue::Bool(on) => on.to_string(),
        ParameterValue::Number(number) => number.to_string(),
        ParameterValue::Text(text) => format!("{text:?}"),
        _ => "null".to_owned(),
    }
}

#[test]
fn the_manual_lists_every_parameter_with_its_defaults() {
    let configurations = [
        DOMConfiguration::for_parser(),
        DOMConfiguration::for_serializer(),
        DOMConfiguration::for_document(),
    ];
    for (column, config) in (1..).zip(configurations) {
        let listed = rows(5).filter(|cells| cells[0].starts_with('`') && cells[column] != "-");
        let listed: Vec<_> =
            listed.map(|cells| (cells[0].trim_matches('`'), cells[column].to_owned())).collect();
        let mut actual: Vec<_> = config
            .parameter_names()
            .map(|name| (name, spell(config.get_parameter(name).unwrap())))
            .collect();
        actual.sort_by_key(|(name, _)| listed.iter().position(|(listed, _)| listed == name));
        assert_eq!(listed, actual);
    }
}

#[test]
fn parameters_switch_others_as_the_manual_says() {
    let rules: Vec<_> = rows(3).skip(2).collect();
    assert_eq!(rules.len(), 7);
    for cells in rules {
        let members =
            |cell: &'static str, on| cell.split('`').skip(1).step_by(2).map(move |name| (name, on));
        for (member, on) in members(cells[1], true).chain(members(cells[2], false)) {
            let mut config = DOMConfiguration::for_serializer();
            config.set_parameter(member, !on).unwrap();
            config.set_parameter(cells[0], true).unwrap();
            assert_eq!(
                config.get_parameter(member).unwrap().as_bool(),
                Some(on),
                "{} sets {member}",
                cells[0]
            );
            config.set_parameter(member, !on).unwrap();
            assert_eq!(
                config.get_parameter(cells[0]).unwrap().as_bool(),
                Some(false),
                "{member} ends {}",
                cells[0]
            );
        }
    }
}

#[test]
fn every_page_is_in_rustdoc_and_its_links_work_there() {
    let manual = include_str!("../../src/manual.rs");
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "md") {
            let name = path.file_stem().unwrap().display();
            assert!(manual.contains(&format!("= \"{name}\",")), "{name} is not in the manual");
            let page = std::fs::read_to_string(&path).unwrap();
            for target in page.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
                assert!(
                    target.starts_with('#') || target.starts_with("https:"),
                    "{name}: {target}"
                );
            }
        }
    }
}
