//! How every command compiles a path.

use std::path::Path;

use clap::Args;
use domls::{Bindings, Document, PathError, PathNode, Prefixes, XmlPath};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Status};
use crate::hints;
use crate::place::Place;
use crate::settings::Setting;

#[derive(Args, Clone)]
pub struct PathOptions {
    /// Bind a prefix for paths, besides those that the root element declares
    #[arg(long, global = true, value_name = "PREFIX=URI", value_parser = binding)]
    ns: Vec<Setting>,
    /// Give the variable $NAME in paths a string value
    #[arg(long, global = true, num_args = 2, value_names = ["NAME", "VALUE"], allow_hyphen_values = true)]
    var: Vec<String>,
    /// Put a path's element names without a prefix in the root's default namespace
    #[arg(long, global = true)]
    default_ns: bool,
}

fn binding(text: &str) -> Result<Setting, &'static str> {
    let binding: Setting = text.parse()?;
    if binding.name.is_empty() {
        return Err(
            "a path has no default namespace; use --default-ns, bind a prefix, or write `*:name`",
        );
    }
    Ok(binding)
}

impl PathOptions {
    /// The root's prefixes, and over them those of `--ns`.
    pub fn prefixes(&self, mut of_root: Prefixes) -> Prefixes {
        of_root.extend(self.ns.iter().map(|binding| (&binding.name, &binding.value)));
        of_root
    }

    pub fn prefixes_in(&self, document: &Document) -> Prefixes {
        self.prefixes(Prefixes::in_scope_at(document))
    }

    /// Compiles any expression.
    pub fn compile(&self, text: &str, prefixes: &Prefixes) -> Result<XmlPath, PathError> {
        let prefixes = prefixes.clone();
        let prefixes = if self.default_ns { prefixes.with_declared_default() } else { prefixes };
        let bindings = self.var.chunks_exact(2).fold(Bindings::from(prefixes), |bindings, pair| {
            bindings.with_variable(pair[0].trim_start_matches('$'), pair[1].as_str())
        });
        XmlPath::with_bindings(text, &bindings)
    }

    /// Compiles a path that must select nodes of `document`, and warns of unknown values it meets.
    pub fn compile_for(&self, text: &str, document: &Document) -> Result<XmlPath, Failure> {
        let path = self.compile(text, &self.prefixes_in(document))?;
        require_nodes(&path)?;
        warn_of_unread_entities(&path, document, document.into());
        Ok(path)
    }

    /// Compiles an expression before its document is known, to see what kind it is.
    pub fn compile_ahead(&self, text: &str) -> Result<XmlPath, PathError> {
        let mut prefixes = Prefixes::new();
        loop {
            let error = match self.compile(text, &prefixes) {
                Err(error) if error.message().contains("is not bound") => error,
                outcome => return outcome,
            };
            match text[error.offset()..].split_once(':') {
                Some((prefix, _)) if prefixes.get(prefix).is_none() => {
                    prefixes = prefixes.with(prefix, "urn:unknown");
                }
                _ => return Err(error),
            }
        }
    }
}

pub fn refuse_swapped<'a>(
    paths: impl IntoIterator<Item = &'a String>,
    files: impl IntoIterator<Item = &'a Place>,
) -> Result<(), Failure> {
    let is_missing = |file: &&Place| matches!(file, Place::File(path) if !path.exists());
    if let Some(file) = files.into_iter().find(is_missing)
        && let Some(path) = paths.into_iter().find(|path| Path::new(path).is_file())
    {
        let message =
            format!("PATH and FILE seem to be swapped: {path} is a file, and {file} is not");
        return Err(Failure::new(Status::Io, message));
    }
    Ok(())
}

pub fn require_nodes(path: &XmlPath) -> Result<(), Failure> {
    if path.selects_nodes() {
        return Ok(());
    }
    Err(Failure::usage(format_args!("nodes are needed here, but `{path}` gives another value")))
}

pub fn warn_of_unread_entities(path: &XmlPath, document: &Document, from: PathNode<'_>) {
    // Only a document with a doctype can refer to an entity.
    if document.doctype().is_some() {
        path.unread_entities(from).iter().for_each(|it| Diagnostic::of(it, false).print());
    }
}

pub fn warn_of_no_match(path: &XmlPath, document: &Document) {
    let warning = Diagnostic::warning(format_args!("the path `{path}` matches nothing"));
    warning.with_help(hints::for_no_match(path.select(document).hint())).print();
}
