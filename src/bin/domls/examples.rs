//! The two examples that end each command's help. A test runs them in a shell, in an empty folder.

use clap::Command;

const EXAMPLES: &[(&str, [&str; 2])] = &[
    (
        "write",
        [
            "echo '<a>5 €</a>' | domls write --encoding US-ASCII",
            "echo '<a> <b/> <c/> </a>' | domls write --minify --drop //c",
        ],
    ),
    (
        "check",
        [
            "echo '<a><b/></a>' | domls check",
            r#"echo '<a><b id="1"/><b id="2"/></a>' | domls check --key b @id"#,
        ],
    ),
    ("fmt", ["echo '<a><b/></a>' | domls fmt --indent 4", "domls fmt --check ."]),
    (
        "c14n",
        [
            r#"echo '<a z="1" b="2"/>' | domls c14n"#,
            r#"echo '<a xmlns:p="urn:p"><b/></a>' | domls c14n --exclusive --select //b"#,
        ],
    ),
    (
        "edit",
        [
            "echo '<app><version>1.0</version></app>' | domls edit --set-text //version 1.1",
            "echo '<list><a/></list>' | domls edit --insert-after //a '<b/>' --diff",
        ],
    ),
    (
        "select",
        [
            "echo '<a><b>tea</b><b>jam</b></a>' | domls select --text //b",
            "echo '<a><b/><b/></a>' | domls select --count //b",
        ],
    ),
    (
        "schema",
        [
            r#"echo '<schema xmlns="http://www.w3.org/2001/XMLSchema"/>' | domls schema"#,
            r#"echo '<schema xmlns="http://www.w3.org/2001/XMLSchema"/>' > a.xsd; domls schema a.xsd"#,
        ],
    ),
    ("completions", ["domls completions bash > domls.bash", "domls completions zsh > _domls"]),
];

const OF_THE_PROGRAM: [&str; 2] =
    ["echo '<a><b/></a>' | domls fmt", "echo '<a><b>tea</b></a>' | domls select --text //b"];

pub fn add_to(program: Command) -> Command {
    EXAMPLES.iter().fold(ending_with(program, OF_THE_PROGRAM), |program, &(name, examples)| {
        program.mut_subcommands(|command| {
            if command.get_name() == name { ending_with(command, examples) } else { command }
        })
    })
}

fn ending_with(command: Command, [first, second]: [&str; 2]) -> Command {
    let before = command.get_after_help().map(|text| format!("{text}\n\n")).unwrap_or_default();
    command.after_help(format!("{before}Examples:\n  {first}\n  {second}"))
}
