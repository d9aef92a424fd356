//! From the options of `fmt` to the bytes of a formatted document.

use std::collections::HashSet;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
use domls::{
    DOMConfiguration, Document, ExceptionCode, Formatter, LSInput, LSSerializer, Node, NodeType,
    parameter,
};

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::hints;
use crate::reading::Reading;
use crate::settings::{self, Setting};

/// The parameters that the formatter, or the removal of comments before it, takes care of.
const OF_THE_FORMATTER: [&str; 9] = [
    "indent",
    "line-width",
    "blank-lines",
    "quote",
    "empty-element",
    "comments",
    "infoset",
    "namespaces",
    "error-handler",
];

/// The parameters that a preserving save applies, changing only what they are about.
const AMENDING: [&str; 8] = [
    "standalone",
    "byte-order-mark",
    "omit-doctype",
    "doctype-public",
    "doctype-system",
    "element-content-whitespace",
    "validate",
    "validate-if-schema",
];

#[derive(Args)]
pub struct Style {
    /// Spaces for each level, or a tab
    #[arg(long, value_name = "N|tab", default_value = "2", value_parser = indentation)]
    indent: String,
    /// Wrap the attributes of a tag that passes this column
    #[arg(long, value_name = "N")]
    width: Option<u64>,
    /// The most blank lines to keep in a row
    #[arg(long, value_name = "N", default_value_t = 1)]
    blank_lines: u64,
    /// Leave the white space alone in what a path matches
    #[arg(long, value_name = "PATH")]
    pub keep: Vec<String>,
    /// Set a serializer parameter, such as quote=double or empty-element=spaced
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<Setting>,
}

fn indentation(text: &str) -> Result<String, &'static str> {
    match text.parse::<u8>() {
        Ok(spaces) => Ok(" ".repeat(spaces.into())),
        Err(_) if text == "tab" => Ok("\t".to_owned()),
        Err(_) => Err("expected a number from 0 to 255, or `tab`"),
    }
}

/// How much more than layout the parameters ask to change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Layout,
    Amend,
    /// The serializer writes the whole document anew.
    Respell,
}

#[derive(Default)]
struct PathUse {
    has_matched: AtomicBool,
    /// Why it has matched nothing in some file.
    advice: OnceLock<String>,
}

pub struct Formatting<'a> {
    style: &'a Style,
    /// It keeps comments, since those that are dropped must take their lines with them.
    pub reading: Reading,
    formatter: Formatter,
    reach: Reach,
    drops_comments: bool,
    /// One for each path of `--keep`.
    uses: Vec<PathUse>,
}

impl<'a> Formatting<'a> {
    pub fn new(style: &'a Style, reading: &Reading) -> Result<Self, Failure> {
        let serializer = style.serializer(reading)?;
        let (config, parser) = (serializer.dom_config(), reading.parser()?);
        let reach =
            reach_of(config, style.usual_serializer(reading)?.dom_config(), parser.dom_config());
        if reach == Reach::Respell && !style.keep.is_empty() {
            return Err(Failure::usage("a parameter given with --set or --parse rules out --keep"));
        }
        Ok(Self {
            style,
            reading: reading.keeping_comments(),
            formatter: style.formatter(config)?,
            reach,
            drops_comments: !config.get(parameter::COMMENTS),
            uses: style.keep.iter().map(|_| PathUse::default()).collect(),
        })
    }

    pub fn format(&self, mut document: Document) -> Result<Vec<u8>, Failure> {
        if self.drops_comments {
            self.remove_comments(&mut document)?;
        }
        if self.reach == Reach::Respell {
            return settings::to_bytes(&document, &mut self.style.serializer(&self.reading)?, None);
        } else if self.reach == Reach::Amend {
            document = self.amended(&document)?;
        }
        let mut formatter = self.formatter.clone();
        for (path, usage) in self.style.keep.iter().zip(&self.uses) {
            let path = self.reading.paths.compile_for(path, &document)?;
            if path.select(&document).next().is_some() {
                usage.has_matched.store(true, Ordering::Relaxed);
                formatter = formatter.keeping(path);
            } else if let Some(advice) = hints::for_no_match(path.select(&document).hint()) {
                usage.advice.get_or_init(|| advice);
            }
        }
        Ok(formatter.format(&document)?)
    }

    /// A comment takes its line along, except where `--keep` protects the white space.
    fn remove_comments(&self, document: &mut Document) -> Result<(), Failure> {
        let mut kept = HashSet::new();
        for path in &self.style.keep {
            for found in self.reading.paths.compile_for(path, document)?.select(&*document) {
                let owner = found.as_attr().and_then(|attribute| attribute.owner_element());
                let holder = found.as_element().or(owner).map(Node::from).or(found.parent_node());
                let holder = holder.unwrap_or(found);
                if kept.insert(holder.id()) {
                    kept.extend(holder.descendants().map(Node::id));
                }
            }
        }
        let nodes = document.as_node().descendants();
        let comments: Vec<_> =
            nodes.filter(|node| node.node_type() == NodeType::Comment).map(Node::id).collect();
        for comment in comments {
            let removed = if kept.contains(&comment) {
                document.detach(comment)
            } else {
                document.remove_with_layout(comment)
            };
            match removed {
                // One in an entity's text is not written anyway.
                Err(refusal) if refusal.code() == ExceptionCode::NoModificationAllowed => {}
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn amended(&self, document: &Document) -> Result<Document, Failure> {
        let mut serializer = self.style.serializer(&self.reading)?;
        serializer.dom_config_mut().set(parameter::PRESERVE_SOURCE, true)?;
        let mut input = LSInput::from(settings::to_bytes(document, &mut serializer, None)?);
        if let Some(uri) = document.document_uri() {
            input = input.with_system_id(uri);
        }
        if let Some(encoding) = document.input_encoding() {
            input = input.with_encoding(encoding);
        }
        Ok(self.reading.parser()?.parse(input)?)
    }

    /// A mistyped path protects nothing.
    pub fn warn_of_idle_paths(&self) {
        for (path, usage) in self.style.keep.iter().zip(&self.uses) {
            if !usage.has_matched.load(Ordering::Relaxed) {
                let usual = "`//name` matches at any depth, and `//*:name` in any namespace";
                let help = usage.advice.get().map_or(usual, String::as_str);
                let warning =
                    Diagnostic::warning(format_args!("the path `{path}` matches nothing"));
                warning.with_help(Some(help.to_owned())).print();
            }
        }
    }
}

impl Style {
    fn usual_serializer(&self, reading: &Reading) -> Result<LSSerializer<'static>, Failure> {
        let mut serializer = reading.serializer()?;
        let config = serializer.dom_config_mut();
        config.set(parameter::FORMAT_PRETTY_PRINT, true)?;
        config.set(parameter::KEEP_FILE_FORMAT, true)?;
        config.set(parameter::FINAL_NEWLINE, true)?;
        config.set(parameter::INDENT, &self.indent)?;
        config.set(parameter::LINE_WIDTH, self.width.unwrap_or(0))?;
        config.set(parameter::BLANK_LINES, self.blank_lines)?;
        config.set(parameter::COMMENTS, reading.parser()?.dom_config().get(parameter::COMMENTS))?;
        Ok(serializer)
    }

    fn serializer(&self, reading: &Reading) -> Result<LSSerializer<'static>, Failure> {
        let mut serializer = self.usual_serializer(reading)?;
        let config = serializer.dom_config_mut();
        settings::apply(&self.set, config)?;
        // It would switch formatting off, and `fmt` keeps the source's spelling anyway.
        if config.get(parameter::PRESERVE_SOURCE) {
            config.set(parameter::FORMAT_PRETTY_PRINT, true)?;
        }
        Ok(serializer)
    }

    fn formatter(&self, config: &DOMConfiguration<'_>) -> Result<Formatter, Failure> {
        let number = |key| usize::try_from(config.get::<u64>(key)).unwrap_or(usize::MAX);
        let is_set = |name: &str| self.set.iter().any(|it| it.name.eq_ignore_ascii_case(name));
        let mut formatter = Formatter::new()
            .with_indent(config.get(parameter::INDENT))?
            .with_line_width(number(parameter::LINE_WIDTH))
            .with_blank_lines(number(parameter::BLANK_LINES));
        if is_set("quote") {
            formatter = formatter.with_quote(config.get(parameter::QUOTE));
        }
        if is_set("empty-element") {
            formatter = formatter.with_empty_element(config.get(parameter::EMPTY_ELEMENT));
        }
        Ok(formatter)
    }
}

fn reach_of(
    config: &DOMConfiguration<'_>,
    usual: &DOMConfiguration<'_>,
    of_parser: &DOMConfiguration<'_>,
) -> Reach {
    let keeps_markup =
        [parameter::ENTITIES, parameter::CDATA_SECTIONS, parameter::NAMESPACE_DECLARATIONS]
            .into_iter()
            .all(|key| of_parser.get(key));
    if !keeps_markup {
        return Reach::Respell;
    }
    let changed = config
        .parameter_names()
        .filter(|name| config.get_parameter(name).ok() != usual.get_parameter(name).ok());
    let reaches = changed.map(|name| match name {
        _ if OF_THE_FORMATTER.contains(&name) => Reach::Layout,
        _ if AMENDING.contains(&name) => Reach::Amend,
        _ => Reach::Respell,
    });
    reaches.max().unwrap_or(Reach::Layout)
}
