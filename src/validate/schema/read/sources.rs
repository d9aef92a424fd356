//! Gathers the documents of a schema, by their includes, imports and redefines (section 4.2).

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::document::{Node, SchemaDocument, schema_error};
use super::unit::Unit;
use crate::config::{DOMConfiguration, parameter};
use crate::error::{DOMError, DOMLocator, ErrorKind};
use crate::resource::{Access, Identity, LSInput, Loaded, ResourceRequest, resolve_uri};
use crate::text::XML_NAMESPACE;
use crate::validate::schema::names::{
    Symbol, Symbols, XSD_NAMESPACE, XSI_NAMESPACE, namespace_in_words,
};

/// The most documents in one schema. One that has no namespace counts for each that includes it.
const MAX_UNITS: usize = 20_000;
/// The longest chain of references. Relative addresses can grow with each, without ever repeating.
const MAX_DEPTH: usize = 256;

const XML_ATTRIBUTES: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
<attribute name="base" type="anyURI"/><attribute name="id" type="ID"/>
<attribute name="lang"><simpleType><union memberTypes="language">
  <simpleType><restriction base="string"><length value="0"/></restriction></simpleType>
</union></simpleType></attribute>
<attribute name="space"><simpleType>
  <restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction>
</simpleType></attribute>
<attributeGroup name="specialAttrs">
  <attribute ref="xml:base"/><attribute ref="xml:id"/><attribute ref="xml:lang"/><attribute ref="xml:space"/>
</attributeGroup></schema>"#;

const XSI_ATTRIBUTES: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/2001/XMLSchema-instance">
<attribute name="type" type="QName"/><attribute name="nil" type="boolean"/>
<attribute name="schemaLocation"><simpleType><list itemType="anyURI"/></simpleType></attribute>
<attribute name="noNamespaceSchemaLocation" type="anyURI"/></schema>"#;

/// What has come of a hint.
pub(crate) enum Hinted {
    New,
    /// Its document is part of the schema already.
    Known,
    /// With the reason.
    Unread(String),
}

pub(crate) struct Sources<'h> {
    /// What the documents are parsed with.
    config: DOMConfiguration<'static>,
    access: Access<'h>,
    by_identity: HashMap<Identity, Rc<SchemaDocument>>,
    /// The documents that have no address, by their text.
    by_text: HashMap<String, Rc<SchemaDocument>>,
    unit_of: HashMap<(*const Node, Symbol), usize>,
    /// The units whose references have been followed.
    followed: usize,
    pub(super) units: Vec<Unit>,
    pub(super) symbols: Symbols,
    /// Why an import or a hint gave no document, by its namespace.
    unread_imports: HashMap<String, String>,
    /// The same for includes.
    unread_includes: HashMap<String, String>,
    /// Errors and warnings.
    pub(super) errors: Vec<DOMError>,
    pub(super) allows_ambiguity: bool,
    /// What all compilations have cost so far.
    pub(super) steps_taken: usize,
}

impl<'h> Sources<'h> {
    pub(crate) fn new(config: &DOMConfiguration<'h>) -> Self {
        let access = config.access();
        // A schema's external DTD seldom adds what matters, and is often absent.
        let mut parsing = DOMConfiguration::for_parser();
        parsing.switch(parameter::DISALLOW_DOCTYPE, config.get(parameter::DISALLOW_DOCTYPE));
        Self {
            config: parsing,
            access,
            by_identity: HashMap::default(),
            by_text: HashMap::default(),
            unit_of: HashMap::default(),
            steps_taken: 0,
            followed: 0,
            units: Vec::new(),
            symbols: Symbols::default(),
            unread_imports: HashMap::default(),
            unread_includes: HashMap::default(),
            errors: Vec::new(),
            allows_ambiguity: config.get(parameter::ALLOW_AMBIGUOUS_CONTENT),
        }
    }

    /// Adds a document that the user names. Its references wait, since they may name the next one.
    pub(crate) fn add_input(&mut self, input: LSInput<'_>) -> Result<(), DOMError> {
        let loaded =
            self.access.open_document(input)?.load(Some(self.access.max_resource_bytes))?;
        let document = self.parse(loaded)?;
        self.add_unit(document, None, true);
        Ok(())
    }

    /// Adds an address in `schema-location`, and all that it refers to. The resolver is asked first.
    pub(crate) fn add_location(&mut self, location: &str) -> Result<(), DOMError> {
        let request = ResourceRequest::for_schema(None, location, None);
        self.add_input(match self.access.resolve(&request) {
            Some(input) => input.standing_in_for(resolve_uri(location, None), None),
            None => LSInput::from_uri(location),
        })?;
        self.follow_references()
    }

    /// Whether the user has named a document that leads to one for this namespace.
    pub(crate) fn is_settled(&self, namespace: &str) -> bool {
        let symbol = self.symbols.symbol(namespace);
        self.units.iter().any(|unit| unit.target == symbol && unit.is_trusted)
    }

    /// Adds the document that an instance names, and all that it refers to.
    pub(crate) fn add_hint(
        &mut self,
        namespace: &str,
        location: &str,
        base: Option<&str>,
    ) -> Result<Hinted, DOMError> {
        let known = self.units.len();
        match self.fetch(&ResourceRequest::for_schema(Some(namespace), location, base), false)? {
            Ok(document) => _ = self.add_unit(document, None, false),
            Err(why) => {
                self.unread_imports.insert(namespace.to_owned(), why.clone());
                return Ok(Hinted::Unread(why));
            }
        }
        self.follow_references()?;
        Ok(if self.units.len() > known { Hinted::New } else { Hinted::Known })
    }

    /// Why a namespace may lack definitions. A failed import is no cause if another has supplied it.
    pub(super) fn unread(&self) -> HashMap<String, String> {
        let supplied: HashSet<_> =
            self.units.iter().map(|unit| self.symbols.text(unit.target)).collect();
        let imports = self.unread_imports.iter().filter(|(it, _)| !supplied.contains(it.as_str()));
        imports.chain(&self.unread_includes).map(|(it, why)| (it.clone(), why.clone())).collect()
    }

    /// Whether a document asks for the attributes of the `xml:` namespace, or defines them.
    pub(super) fn imports_xml(&self) -> bool {
        let mut own = self.units.iter().filter(|unit| !unit.is_builtin);
        own.any(|unit| unit.target == Symbol::XML || unit.imports.contains(&Symbol::XML))
    }

    pub(super) fn add_builtins(&mut self) -> Result<(), DOMError> {
        for text in [XML_ATTRIBUTES, XSI_ATTRIBUTES] {
            let document =
                self.parse(LSInput::from_string(text).open(self.access.transport)?.load(None)?)?;
            let unit = self.add_unit(document, None, false);
            self.units[unit].is_builtin = true;
        }
        self.follow_references()
    }

    fn parse(&mut self, loaded: Loaded) -> Result<Rc<SchemaDocument>, DOMError> {
        let (identity, text) = (loaded.uri.as_deref().map(Identity::of), loaded.resource.text());
        let known = match &identity {
            // Texts that were given in memory may share a base, and yet differ.
            Some(identity) => self.by_identity.get(identity).filter(|known| known.text() == text),
            None => self.by_text.get(text),
        };
        if let Some(known) = known {
            return Ok(Rc::clone(known));
        }
        let document = Rc::new(SchemaDocument::read(loaded, &self.config, &mut self.errors)?);
        match identity {
            Some(identity) => self.by_identity.insert(identity, Rc::clone(&document)),
            None => self.by_text.insert(document.text().to_owned(), Rc::clone(&document)),
        };
        Ok(document)
    }

    /// The document, or why it was not read.
    fn fetch(
        &mut self,
        request: &ResourceRequest<'_>,
        is_trusted: bool,
    ) -> Result<Result<Rc<SchemaDocument>, String>, DOMError> {
        let location = request.system_id;
        let mut access = self.access.clone();
        let is_from_the_web = request.base_uri.is_some_and(|base| base.starts_with("http"));
        access.allows_local_files |= is_trusted && !is_from_the_web;
        if location.is_empty() {
            access.allows_local_files = false;
            access.allows_network = false;
        } else if access.resolver.is_none()
            && let Some(known) = resolve_uri(location, request.base_uri)
                .and_then(|uri| self.by_identity.get(&Identity::of(&uri)))
        {
            return Ok(Ok(Rc::clone(known)));
        }
        Ok(match access.load(request) {
            Ok(Some(loaded)) => Ok(self.parse(loaded)?),
            Ok(None) if location.is_empty() => {
                Err("its import names no `schemaLocation`".to_owned())
            }
            Ok(None) => {
                let is_remote = resolve_uri(location, request.base_uri)
                    .is_some_and(|uri| uri.starts_with("http"));
                let switch = if is_remote { "allow-network" } else { "allow-local-files" };
                Err(format!(
                    "`{location}` was not read; that needs `{switch}`, a catalog or a resolver"
                ))
            }
            Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Encoding) => {
                return Err(error);
            }
            Err(error) if location.is_empty() => Err(error.message().to_owned()),
            Err(error) => Err(format!("`{location}` was not read: {}", error.message())),
        })
    }

    fn add_unit(
        &mut self,
        document: Rc<SchemaDocument>,
        including: Option<Symbol>,
        is_trusted: bool,
    ) -> usize {
        let own = document.root.get("targetNamespace").map(|it| self.symbols.intern(it));
        let target = own.or(including).unwrap_or(Symbol::NO_NAMESPACE);
        let depth = self.units.get(self.followed).map_or(0, |referrer| referrer.depth + 1);
        *self.unit_of.entry((&raw const document.root, target)).or_insert_with(|| {
            let (imports, parts) = (Vec::new(), Vec::new());
            let is_chameleon = own.is_none();
            self.units.push(Unit {
                document,
                target,
                is_chameleon,
                is_builtin: false,
                imports,
                parts,
                is_trusted,
                depth,
            });
            self.units.len() - 1
        })
    }

    pub(crate) fn follow_references(&mut self) -> Result<(), DOMError> {
        while let Some(unit) = self.units.get(self.followed) {
            if self.units.len() > MAX_UNITS {
                return Err(DOMError::limit(format!(
                    "the schema has more documents than the limit of {MAX_UNITS}"
                )));
            } else if unit.depth > MAX_DEPTH {
                return Err(DOMError::limit(format!(
                    "the schema's documents refer to each other deeper than the limit of {MAX_DEPTH}"
                )));
            }
            let document = Rc::clone(&unit.document);
            for (index, node) in document.root.children.iter().enumerate() {
                if matches!(node.tag, "include" | "redefine" | "import") {
                    self.follow(&document, index)?;
                }
            }
            self.followed += 1;
        }
        Ok(())
    }

    fn fault(
        &mut self,
        at: DOMLocator,
        code: &'static str,
        message: impl Into<String>,
    ) -> Result<(), DOMError> {
        self.errors.push(schema_error(code, message).at(at));
        Ok(())
    }

    /// Follows one child of the root of the unit whose turn it is.
    fn follow(&mut self, from: &SchemaDocument, child: usize) -> Result<(), DOMError> {
        let node = &from.root.children[child];
        let Unit { target, is_trusted, .. } = self.units[self.followed];
        let is_import = node.tag == "import";
        let mut wanted = target;
        if is_import {
            if node.get("namespace") == from.root.get("targetNamespace") {
                return self.fault(
                    from.locate(node),
                    "src-import.1",
                    "a document cannot import its own namespace; use `include`",
                );
            }
            wanted = self.symbols.intern(node.get("namespace").unwrap_or_default());
            self.units[self.followed].imports.push(wanted);
        }
        let namespace = self.symbols.text(wanted).to_owned();
        let location = node.get("schemaLocation").unwrap_or_default();
        // A resolver that goes by the namespace would answer an include with the including document.
        let imported = is_import.then_some(&*namespace);
        let request = ResourceRequest::for_schema(imported, location, from.uri.as_deref());
        let document = match self.fetch(&request, is_trusted)? {
            Ok(document) => document,
            Err(why) if !node.children.is_empty() => {
                return self.fault(from.locate(node), "src-redefine.1", why);
            }
            Err(why) => {
                if !location.is_empty()
                    && ![XML_NAMESPACE, XSI_NAMESPACE, XSD_NAMESPACE].contains(&&*namespace)
                {
                    self.errors
                        .push(DOMError::warning("unread-schema", &why).at(from.locate(node)));
                }
                let unread =
                    if is_import { &mut self.unread_imports } else { &mut self.unread_includes };
                unread.entry(namespace).or_insert(why);
                return Ok(());
            }
        };
        let found = document.root.get("targetNamespace").unwrap_or_default();
        if found != namespace && (is_import || !found.is_empty()) {
            let message = format!(
                "`{location}` is for {}; expected {}",
                namespace_in_words(found),
                namespace_in_words(&namespace)
            );
            return self.fault(
                from.locate(node),
                if is_import { "src-import.3" } else { "src-include.2" },
                message,
            );
        }
        let unit = self.add_unit(document, Some(wanted), is_trusted);
        if !is_import {
            self.units[self.followed].parts.push((child, unit));
        }
        Ok(())
    }
}
