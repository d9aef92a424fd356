//! Carries out includes, with a stack of the documents that wait for others (section 4).

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::budget::Budget;
use super::copy::Pending;
use super::directive::{Directive, Parse};
use super::expansion::{Expansion, inclusion_loop};
use super::resources::{Resources, check_text, is_resource_error, warn_if_not_allowed};
use super::source::SourceTree;
use crate::config::parameter;
use crate::dom::{Document, Slot};
use crate::error::{DOMError, DOMLocator, Outcome, Reporter};
use crate::load::ls_parser::{LSParser, Purpose};
use crate::load::progress::AbortHandle;
use crate::resource::{Identity, Loaded, ResourceRequest, resolve_uri};

/// What an include costs besides its content, since resolving addresses takes as long as copying
/// so many bytes.
const INCLUDE_OVERHEAD: usize = 250;
/// How many of the includes that led to an error its message lists.
const MOST_LISTED: usize = 8;

/// A resource, and how it is to be read.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Xml { uri: String },
    Text { uri: String, encoding: Option<String> },
}

#[derive(Clone)]
enum Acquired {
    /// Its own includes have been replaced.
    Tree(Rc<SourceTree>),
    Text(Rc<str>),
    /// A resource error, for which a fallback may stand in.
    Unavailable(DOMError),
}

/// An included document that has includes of its own.
struct Inner {
    expansion: Expansion,
    key: Key,
    identity: Identity,
}

/// A document whose include at `include` waits for the next document to be finished.
struct Waiting {
    expansion: Expansion,
    include: Slot,
    awaited: Key,
    awaited_identity: Identity,
}

pub(super) struct Processor<'a, 'h> {
    /// It loads one document, and leaves its includes alone.
    parser: &'a mut LSParser<'h>,
    reporter: &'a Reporter<'h>,
    resources: Resources<'h>,
    budget: Budget,
    /// Each resource is read once, however often it is included.
    acquired: HashMap<Key, Acquired>,
    waiting: Vec<Waiting>,
    unfinished: HashSet<Identity>,
}

impl<'a, 'h> Processor<'a, 'h> {
    pub(super) fn new(parser: &'a mut LSParser<'h>, reporter: &'a Reporter<'h>) -> Self {
        Self {
            resources: Resources::new(parser.config.access()),
            budget: Budget::new(&parser.config),
            parser,
            reporter,
            acquired: HashMap::default(),
            waiting: Vec::new(),
            unfinished: HashSet::default(),
        }
    }

    /// Replaces the includes below `root`.
    pub(super) fn expand(mut self, document: Document, root: Slot) -> Result<Document, DOMError> {
        self.budget.count_input(document.source_text().len());
        self.unfinished.extend(document.document_uri().map(Identity::of));
        match self.start(document, root) {
            Ok(expansion) => self.run(expansion).map_err(|error| self.with_includers(error)),
            Err(document) => Ok(*document),
        }
    }

    fn start(&self, document: Document, root: Slot) -> Result<Expansion, Box<Document>> {
        Expansion::start(document, root, self.parser.config.get(parameter::NAMESPACE_DECLARATIONS))
    }

    fn run(&mut self, mut expansion: Expansion) -> Result<Document, DOMError> {
        loop {
            self.parser.abort.as_ref().map_or(Ok(()), AbortHandle::check)?;
            if let Some(include) = expansion.next_include() {
                let inner = self.carry_out(include, &mut expansion).map_err(|error| {
                    at_include(error, expansion.source.locate(include.original))
                })?;
                if let Some(inner) = inner {
                    self.waiting.push(Waiting {
                        expansion: std::mem::replace(&mut expansion, inner.expansion),
                        include: include.original,
                        awaited: inner.key,
                        awaited_identity: inner.identity,
                    });
                }
                continue;
            }
            let document = expansion.finish()?;
            let Some(outer) = self.waiting.pop() else { return Ok(document) };
            self.unfinished.remove(&outer.awaited_identity);
            self.acquired.insert(outer.awaited, tree(document));
            expansion = outer.expansion;
        }
    }

    /// Replaces an include, or gives a document that must be finished before it is tried again.
    fn carry_out(
        &mut self,
        include: Pending,
        expansion: &mut Expansion,
    ) -> Result<Option<Inner>, DOMError> {
        let own = Rc::clone(&expansion.source);
        let element = own.node(include.original);
        let directive = Directive::read(element)?;
        let (href, parse) = (directive.href, directive.parse);
        self.budget.charge(INCLUDE_OVERHEAD + href.len())?;

        let base_uri = element.base_uri();
        let uri = resolve_uri(href, base_uri.as_deref()).unwrap_or_else(|| href.to_owned());
        let is_own = href.is_empty() || own.document.document_uri() == Some(&uri);
        let acquired = match parse {
            Parse::Xml { pointer: Some(_) } if is_own => Acquired::Tree(Rc::clone(&own)),
            Parse::Text { .. } if href.is_empty() => {
                Acquired::Text(own.document.source_text().into())
            }
            _ => {
                let key = match parse {
                    Parse::Xml { .. } => Key::Xml { uri },
                    Parse::Text { encoding } => {
                        Key::Text { uri, encoding: encoding.map(Into::into) }
                    }
                };
                let request = ResourceRequest::for_include(href, base_uri.as_deref());
                if !self.acquired.contains_key(&key)
                    && let Some(inner) = self.acquire(key.clone(), &request, parse, &own)?
                {
                    return Ok(Some(inner));
                }
                self.acquired[&key].clone()
            }
        };
        self.replace(include, &directive, acquired, expansion).map(|()| None)
    }

    /// Puts a resource among those acquired, unless it has includes to be carried out first.
    fn acquire(
        &mut self,
        key: Key,
        request: &ResourceRequest<'_>,
        parse: Parse<'_>,
        includer: &SourceTree,
    ) -> Result<Option<Inner>, DOMError> {
        let acquired = match (self.resources.read(request, parse, &mut self.budget), &key) {
            (Err(error), _) if is_resource_error(&error) => Acquired::Unavailable(error),
            (Err(error), _) => return Err(error),
            (Ok(loaded), Key::Text { .. }) => Acquired::Text(self.text_of(&loaded, includer)?),
            (Ok(loaded), Key::Xml { uri }) => {
                let identity = Identity::of(loaded.uri.as_deref().unwrap_or(uri));
                if self.unfinished.contains(&identity) {
                    return Err(inclusion_loop(request.system_id));
                }
                self.budget.check_depth("includes", self.waiting.len() + 1)?;
                let document = self.parser.build(loaded, Purpose::Document, false)?;
                // What its entities have added counts too.
                self.budget.charge(document.store.pool.text.len() + document.store.nodes.len())?;
                match self.start(document, Slot::DOCUMENT) {
                    Ok(expansion) => {
                        self.unfinished.insert(identity.clone());
                        return Ok(Some(Inner { expansion, key, identity }));
                    }
                    Err(document) => tree(*document),
                }
            }
        };
        self.acquired.insert(key, acquired);
        Ok(None)
    }

    fn text_of(&self, loaded: &Loaded, includer: &SourceTree) -> Result<Rc<str>, DOMError> {
        check_text(loaded, includer.document.xml_version())?;
        let text = loaded.resource.text();
        let normalization = self.parser.config.normalization();
        if !normalization.is_active() {
            return Ok(text.into());
        }
        let report = |error: DOMError| self.reporter.report(error.at(loaded.resource.locate(0)));
        Ok(normalization.process(text, report)?.as_deref().unwrap_or(text).into())
    }

    fn replace(
        &mut self,
        include: Pending,
        directive: &Directive<'_>,
        acquired: Acquired,
        expansion: &mut Expansion,
    ) -> Outcome {
        let pointer = match directive.parse {
            Parse::Xml { pointer } => pointer,
            Parse::Text { .. } => None,
        };
        let resource_error = match acquired {
            Acquired::Text(text) => {
                self.budget.charge(text.len())?;
                return expansion.replace_by_text(include, &text);
            }
            Acquired::Tree(tree) => match tree.find(pointer) {
                Ok(found) => {
                    let items = tree.items_for(&found)?;
                    return expansion.replace_by_nodes(include, &tree, &items, &mut self.budget);
                }
                Err(error) => error,
            },
            Acquired::Unavailable(error) => error,
        };
        let Some(fallback) = directive.fallback else { return Err(resource_error) };
        let own = Rc::clone(&expansion.source);
        warn_if_not_allowed(&resource_error, || own.locate(include.original), self.reporter)?;
        let items: Vec<_> = fallback.children().map(|child| child.slot).collect();
        expansion.replace_by_nodes(include, &own, &items, &mut self.budget)
    }

    fn with_includers(&self, mut error: DOMError) -> DOMError {
        for outer in self.waiting.iter().rev().take(MOST_LISTED) {
            error = included_from(error, outer.expansion.source.locate(outer.include));
        }
        error
    }
}

fn tree(document: Document) -> Acquired {
    Acquired::Tree(Rc::new(SourceTree::new(document, Slot::DOCUMENT)))
}

/// An error that has no place in the included resource is the include's own.
fn at_include(error: DOMError, include: DOMLocator) -> DOMError {
    if error.location().line().is_some() {
        included_from(error, include)
    } else {
        error.at(include)
    }
}

fn included_from(error: DOMError, include: DOMLocator) -> DOMError {
    let error = error.noting(format_args!(" (included from {include})"));
    if error.related_location().is_some() { error } else { error.also_at(include) }
}
