//! What holds for the arguments of every command: standard input for a missing `FILE`, examples in
//! the help, and a word about a value that looks forgotten.

use std::io::{self, IsTerminal};

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, Parser};

use crate::diagnostic::Diagnostic;
use crate::examples;

/// Parses the command line, or ends the process with help or an error.
pub fn parse<T: Parser>() -> T {
    let command =
        T::command().mut_subcommands(|command| command.mut_args(default_to_standard_input));
    let mut command = examples::add_to(command);
    let matches = command.get_matches_mut();
    if let Some((name, matches)) = matches.subcommand()
        && let Some(command) = command.find_subcommand_mut(name)
    {
        warn_of_options_taken_for_values(command, matches);
        refuse_to_read_a_terminal(command, matches);
    }
    T::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit())
}

fn is_input(argument: &Arg) -> bool {
    argument.is_positional() && matches!(argument.get_id().as_str(), "file" | "files")
}

fn default_to_standard_input(argument: Arg) -> Arg {
    if is_input(&argument) { argument.required(false).default_value("-") } else { argument }
}

/// Waiting for a document to be typed would look like a hang.
fn refuse_to_read_a_terminal(command: &mut Command, matches: &ArgMatches) {
    let is_missing = |input: &Arg| {
        matches.value_source(input.get_id().as_str()) == Some(ValueSource::DefaultValue)
    };
    if command.get_arguments().filter(|it| is_input(it)).any(is_missing)
        && io::stdin().is_terminal()
    {
        let message = "FILE is missing, and standard input is a terminal";
        command.error(ErrorKind::MissingRequiredArgument, message).exit();
    }
}

/// A value may start with a hyphen, so in `--set-text //x -i` the text is `-i`.
fn warn_of_options_taken_for_values(command: &Command, matches: &ArgMatches) {
    let is_option = |value: &str| {
        command.get_arguments().any(|option| {
            option.get_long().is_some_and(|long| value.strip_prefix("--") == Some(long))
                || option.get_short().is_some_and(|short| value == format!("-{short}"))
        })
    };
    for option in command.get_arguments().filter(|option| option.is_allow_hyphen_values_set()) {
        let (Some(long), Some(names)) = (option.get_long(), option.get_value_names()) else {
            continue;
        };
        let values = matches.get_raw(option.get_id().as_str()).into_iter().flatten();
        for (value, name) in values.zip(names.iter().cycle()) {
            if let Some(value) = value.to_str().filter(|value| is_option(value)) {
                let message =
                    format!("`{value}` is taken as the {name} of --{long}, not as an option");
                let help = format!("was the {name} forgotten? An empty one is written ''");
                Diagnostic::warning(message).with_help(Some(help)).print();
            }
        }
    }
}
