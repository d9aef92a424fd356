//! The core: it is told a document's content in order, and knows nothing of where that comes from.

use std::sync::Arc;

use foldhash::HashSet;

use super::attributes::{AttributeIndex, Ids, TagCheck, TagValue};
use super::content::{ContentItem, ContentMatcher, Match};
use super::declarations::check_declarations;
use super::report::{Site, not_standalone};
use crate::config::{DOMConfiguration, parameter};
use crate::error::{DOMError, Outcome};
use crate::event::{Dtd, ElementType};
use crate::validate::words::{HOW_TO_READ, Quoted};

/// What the parameters ask for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
    /// `validate`, rather than `validate-if-schema`.
    is_required: bool,
    namespaces: bool,
}

impl Request {
    pub(super) fn of(config: &DOMConfiguration<'_>) -> Option<Self> {
        let is_required = config.get(parameter::VALIDATE);
        let request = Self { is_required, namespaces: config.get(parameter::NAMESPACES) };
        (is_required || config.get(parameter::VALIDATE_IF_SCHEMA)).then_some(request)
    }

    /// Checks the DTD, and gives a validator if content can be judged by it. Errors that have no
    /// place of their own are reported at `site`.
    pub(super) fn start(
        self,
        dtd: Option<&Arc<Dtd>>,
        root: &str,
        standalone: bool,
        site: &dyn Site,
    ) -> Result<Option<Validator>, DOMError> {
        let declares_root = dtd.and_then(|dtd| dtd.elements.get(root)?.content.as_ref()).is_some();
        let (error_type, message) = match dtd {
            _ if !self.is_required && !declares_root => return Ok(None),
            None => ("no-doctype", "the document has no doctype to validate against".to_owned()),
            Some(dtd) if dtd.has_unread_declarations => (
                "unread-declarations",
                format!(
                    "validation needs an external part of the DTD that was not read; {HOW_TO_READ}"
                ),
            ),
            Some(dtd) => {
                check_declarations(dtd, self.namespaces, site)?;
                return Ok(Some(Validator {
                    dtd: Arc::clone(dtd),
                    standalone,
                    namespaces: self.namespaces,
                    rules: dtd.elements.iter().map(|_| None).collect(),
                    open: Vec::new(),
                    ids: Ids::default(),
                    unread: HashSet::default(),
                }));
            }
        };
        site.report_invalid(error_type, message).map(|()| None)
    }
}

/// An element type, made ready when it is first met.
#[derive(Debug)]
struct Rules {
    content: ContentMatcher,
    attributes: AttributeIndex,
    /// White space in it is ignorable only by an external declaration.
    has_external_element_content: bool,
}

impl Rules {
    fn new(element: &ElementType) -> Self {
        let declared = element.content.as_ref();
        Self {
            content: declared.map_or(ContentMatcher::Any, |(model, _)| ContentMatcher::new(model)),
            attributes: AttributeIndex::new(element),
            has_external_element_content: element.has_element_content()
                && declared.is_some_and(|(_, origin)| origin.is_external),
        }
    }
}

#[derive(Debug)]
struct Open {
    /// The position of its type in the DTD.
    element_type: Option<usize>,
    state: Match,
    has_reported_space: bool,
}

#[derive(Debug)]
pub(super) struct Validator {
    dtd: Arc<Dtd>,
    standalone: bool,
    namespaces: bool,
    rules: Vec<Option<Box<Rules>>>,
    open: Vec<Open>,
    ids: Ids,
    /// The positions of the unread entities that have been reported.
    unread: HashSet<usize>,
}

impl Validator {
    /// Says that only part of a document will be seen, so references to IDs are not checked.
    pub(super) fn expect_subtree(&mut self) {
        self.ids.are_incomplete = true;
    }

    /// The constraint "Root Element Type".
    pub(super) fn check_root(&self, name: &str, site: &dyn Site) -> Outcome {
        if name == self.dtd.name {
            return Ok(());
        }
        let (name, declared) = (Quoted(name), Quoted(&self.dtd.name));
        site.report_invalid(
            "wrong-root",
            format!("the root is {name}, but the doctype names {declared}"),
        )
    }

    pub(super) fn start_element<'v>(
        &mut self,
        name: &str,
        attributes: impl Iterator<Item = TagValue<'v>>,
        site: &dyn Site,
    ) -> Outcome {
        if let Some((parent, rules, open)) = self.innermost()
            && let Some(message) = rules.content.check_child(parent, &mut open.state, name)
        {
            site.report_invalid("invalid-content", message)?;
        }
        let (dtd, element_type) = (&*self.dtd, self.dtd.elements.position(name));
        self.open.push(Open { element_type, state: Match::START, has_reported_space: false });
        if element_type.is_none_or(|position| dtd.elements.at(position).content.is_none()) {
            site.report_invalid(
                "undeclared-element",
                format!("the element {} is not declared", Quoted(name)),
            )?;
        }
        // That a wholly unknown element's attributes are unknown too would be no news.
        let Some(position) = element_type else { return Ok(()) };
        let declared = dtd.elements.at(position);
        let rules = self.rules[position].get_or_insert_with(|| Box::new(Rules::new(declared)));
        let (index, ids) = (&mut rules.attributes, &mut self.ids);
        let (standalone, namespaces) = (self.standalone, self.namespaces);
        TagCheck { dtd, element: name, declared, index, ids, site, standalone, namespaces }
            .run(attributes)
    }

    pub(super) fn end_element(&mut self, site: &dyn Site) -> Outcome {
        let problem = self.innermost().and_then(|(name, rules, open)| {
            rules.content.check_end(name, std::mem::replace(&mut open.state, Match::Abandoned))
        });
        self.open.pop();
        problem.map_or(Ok(()), |message| site.report_invalid("invalid-content", message))
    }

    pub(super) fn item(&mut self, item: ContentItem, site: &dyn Site) -> Outcome {
        let standalone = self.standalone;
        let Some((parent, rules, open)) = self.innermost() else { return Ok(()) };
        if let Some(message) = rules.content.check_item(parent, &mut open.state, item) {
            return site.report_invalid("invalid-content", message);
        }
        let depends =
            standalone && item == ContentItem::Space && rules.has_external_element_content;
        if depends && !std::mem::replace(&mut open.has_reported_space, true) {
            let message = not_standalone(format_args!(
                "{} has white space that only an external declaration makes ignorable",
                Quoted(parent)
            ));
            return site.report_invalid("not-standalone", message);
        }
        Ok(())
    }

    /// A reference whose expansion is not known: in content, or in the attribute of this ordinal.
    pub(super) fn unread_entity(
        &mut self,
        name: &str,
        attribute: Option<usize>,
        site: &dyn Site,
    ) -> Outcome {
        let (error_type, message) = match self.dtd.entities.position(name) {
            None => ("undeclared-entity", format!("the entity {} is not declared", Quoted(name))),
            Some(position) => {
                self.ids.are_incomplete = true;
                if let Some(open) = self.open.last_mut()
                    && attribute.is_none()
                {
                    open.state = Match::Abandoned;
                }
                if !self.unread.insert(position) {
                    return Ok(());
                }
                let name = Quoted(name);
                let message = format!(
                    "validation needs the entity {name}, which was not read; {HOW_TO_READ}"
                );
                ("unread-entity", message)
            }
        };
        let location = site.locate(attribute);
        site.report_invalid_at(location, error_type, message)
    }

    pub(super) fn finish(&self, site: &dyn Site) -> Outcome {
        self.ids.check_references(site)
    }

    /// The name, the rules and the state of the innermost open element, if the DTD knows it.
    fn innermost(&mut self) -> Option<(&str, &mut Rules, &mut Open)> {
        let open = self.open.last_mut()?;
        let position = open.element_type?;
        Some((self.dtd.elements.entry_at(position).0, self.rules[position].as_deref_mut()?, open))
    }
}
