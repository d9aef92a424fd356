//! `--catalog` and `--xinclude`: what a document draws from other files.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{LazyLock, OnceLock};

use clap::Args;
use domls::{
    Catalog, DOMConfiguration, LSException, LSInput, LSParser, LSResourceResolver, LSSerializer,
    ResourceRequest, XmlReader, parameter,
};

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::place::Place;

/// Where libxml2 looks, and so where packages register their DTDs.
const SYSTEM_CATALOG: &str = "/etc/xml/catalog";

/// Read only once a document refers to something that is not at hand.
static DEFAULT_CATALOG: LazyLock<Option<Catalog>> = LazyLock::new(load_default_catalog);

#[derive(Args, Clone)]
pub struct Outside {
    /// Find DTDs, entities, schemas and includes through this XML catalog
    #[arg(long, global = true, value_name = "FILE")]
    catalog: Vec<PathBuf>,
    /// Replace XInclude elements by what they name; implies --load-external
    #[arg(long, global = true)]
    pub xinclude: bool,
    #[arg(skip)]
    loaded: OnceLock<Result<Catalog, LSException>>,
}

impl Outside {
    /// Gives a parser its catalogs, once its other parameters are set.
    pub fn set_catalogs(&self, config: &mut DOMConfiguration<'_>) -> Result<(), Failure> {
        let mut named = self.named_catalog()?;
        let uses_default = config.get(parameter::ALLOW_LOCAL_FILES);
        config.set_resource_resolver(move |request: &ResourceRequest<'_>| {
            let input = named.resolve_resource(request);
            // A catalog that nobody asked for does not overrule a file that the document names.
            let names_existing_file = || request.local_path().is_some_and(|path| path.is_file());
            if input.is_some() || !uses_default || names_existing_file() {
                return input;
            }
            DEFAULT_CATALOG.clone()?.resolve_resource(request)
        });
        Ok(())
    }

    /// Whether a parser with these parameters finds a DTD in a local file through a catalog.
    pub fn has_copy_of(
        &self,
        public_id: Option<&str>,
        system_id: &str,
        config: &DOMConfiguration<'_>,
    ) -> bool {
        let look_up = |catalog: &Catalog| {
            let uri = catalog.resolve_external_id(public_id, Some(system_id));
            uri.or_else(|| catalog.resolve_uri(system_id))
        };
        let mut uri = self.named_catalog().ok().as_ref().and_then(look_up);
        if uri.is_none() && config.get(parameter::ALLOW_LOCAL_FILES) {
            uri = DEFAULT_CATALOG.as_ref().and_then(look_up);
        }
        uri.is_some_and(|uri| uri.starts_with("file:///"))
    }

    fn named_catalog(&self) -> Result<Catalog, LSException> {
        self.loaded.get_or_init(|| Catalog::load_all(&self.catalog)).clone()
    }
}

/// The variable is shared with other programs, so a file in it that fails is only warned of.
fn load_default_catalog() -> Option<Catalog> {
    let Some(list) = env::var_os("XML_CATALOG_FILES") else {
        return Catalog::load(SYSTEM_CATALOG).ok();
    };
    let list = list.to_string_lossy();
    let path = |name: &str| match Place::from(OsString::from(name)) {
        Place::File(path) => path,
        _ => name.into(),
    };
    let is_usable = |path: &PathBuf| {
        let Err(error) = Catalog::load(path) else { return true };
        Diagnostic::warning(format_args!("a catalog of XML_CATALOG_FILES is passed over: {error}"))
            .print();
        false
    };
    Catalog::load_all(list.split_ascii_whitespace().map(path).filter(is_usable)).ok()
}

/// A reader for `file`. A stream cannot include, so with `xinclude` it reads the saved result.
pub fn reader<'a>(
    file: &Place,
    input: LSInput<'a>,
    config: &DOMConfiguration<'a>,
) -> Result<XmlReader<'a>, Failure> {
    if !config.get(parameter::XINCLUDE) {
        return Ok(XmlReader::with_config(input, config)?);
    }
    let mut parser = LSParser::new();
    *parser.dom_config_mut() = config.clone();
    parser.dom_config_mut().set(parameter::VALIDATE, false)?;
    parser.dom_config_mut().set(parameter::VALIDATE_IF_SCHEMA, false)?;
    let result = LSSerializer::lossless().write_to_string(&parser.parse(input)?)?;
    let mut config = config.clone();
    config.set(parameter::XINCLUDE, false)?;
    // Its lines are not those of the file, so it has another name, in the same folder.
    let input = LSInput::from_string(result).with_system_id(format!("{file} (with its includes)"));
    Ok(XmlReader::with_config(input, &config)?)
}

/// Refuses to put a document with its includes replaced where its source was.
pub fn refuse_writing_back(
    file: &Place,
    target: &Place,
    config: &DOMConfiguration<'_>,
) -> Result<(), Failure> {
    let is_same = match (file, target) {
        (Place::File(file), Place::File(target)) => {
            file.canonicalize().is_ok_and(|file| target.canonicalize().is_ok_and(|it| it == file))
        }
        (Place::Standard, _) => false,
        _ => file == target,
    };
    if is_same && config.get(parameter::XINCLUDE) {
        let message =
            format!("with --xinclude, {file} would lose its includes; write to another file");
        return Err(Failure::usage(message));
    }
    Ok(())
}
