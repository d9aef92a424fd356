//! The options for reading, which every command has.

use clap::Args;
use domls::{Document, LSInput, LSParser, LSSerializer, parameter};

use crate::diagnostic::print_warnings;
use crate::failure::Failure;
use crate::outside::Outside;
use crate::paths::PathOptions;
use crate::place::Place;
use crate::settings::{self, Setting};

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Set a parser parameter
    #[arg(long, global = true, value_name = "NAME=VALUE")]
    parse: Vec<Setting>,
    /// Read external DTDs and entities from local files
    #[arg(long, global = true)]
    load_external: bool,
    /// Read the input in this encoding, whatever it declares
    #[arg(long, global = true, value_name = "ENCODING")]
    input_encoding: Option<String>,
    #[command(flatten)]
    pub outside: Outside,
    #[command(flatten)]
    pub paths: PathOptions,
}

impl Reading {
    pub fn parser<'h>(&self) -> Result<LSParser<'h>, Failure> {
        self.parser_that_validates(false)
    }

    pub fn parser_that_validates<'h>(&self, validate: bool) -> Result<LSParser<'h>, Failure> {
        let mut parser = LSParser::lossless();
        let config = parser.dom_config_mut();
        config.set_error_handler(print_warnings(false));
        config.set(parameter::VALIDATE, validate)?;
        let xinclude = self.outside.xinclude;
        config.set(parameter::XINCLUDE, xinclude)?;
        config.set(parameter::ALLOW_LOCAL_FILES, self.load_external || validate || xinclude)?;
        settings::apply(&self.parse, config)?;
        self.outside.set_catalogs(config)?;
        Ok(parser)
    }

    /// A serializer for what the parser has read.
    pub fn serializer(&self) -> Result<LSSerializer<'static>, Failure> {
        let namespaces = self.parser()?.dom_config().get(parameter::NAMESPACES);
        let mut serializer = settings::serializer();
        serializer.dom_config_mut().set(parameter::NAMESPACES, namespaces)?;
        Ok(serializer)
    }

    /// The same options, but with comments in the tree whatever `--parse` says.
    pub fn keeping_comments(&self) -> Self {
        let mut reading = self.clone();
        reading.parse.push(Setting { name: "comments".to_owned(), value: "true".to_owned() });
        reading
    }

    pub fn with_encoding<'a>(&self, input: LSInput<'a>) -> LSInput<'a> {
        match &self.input_encoding {
            Some(encoding) => input.with_encoding(encoding),
            None => input,
        }
    }

    pub fn load(&self, place: &Place) -> Result<Document, Failure> {
        Ok(self.parser()?.parse(self.with_encoding(place.input()))?)
    }
}
