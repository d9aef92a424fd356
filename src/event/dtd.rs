//! What a document type definition declares.

use std::sync::Arc;

use foldhash::HashMap;

use crate::resource::ResourceOffset;
use crate::text::chars;

/// A document type declaration, with the markup declarations that were read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dtd {
    /// The name that the root element must have.
    pub(crate) name: String,
    pub(crate) external_id: ExternalId,
    /// The text between the brackets, with line ends normalized.
    pub(crate) internal_subset: Option<String>,
    /// The general entities.
    pub(crate) entities: Declared<Arc<EntityDeclaration>>,
    pub(crate) notations: Declared<Arc<NotationDeclaration>>,
    /// The element types that have an element or an attribute-list declaration.
    pub(crate) elements: Declared<ElementType>,
    /// An external subset or a parameter entity was referred to but not read.
    pub(crate) has_unread_declarations: bool,
    /// The internal subset refers to a parameter entity.
    pub(crate) has_parameter_references: bool,
    /// Validity constraints broken in ways that the declarations above no longer show.
    pub(crate) violations: Vec<(ResourceOffset, String)>,
}

impl Dtd {
    /// Whether a reference to an undeclared entity is only invalid, not ill-formed
    /// (XML 4.1, "Entity Declared").
    pub(crate) fn tolerates_undeclared_entities(&self, standalone: bool) -> bool {
        !standalone && (self.external_id.system_id.is_some() || self.has_parameter_references)
    }

    /// Whether some attribute has a type other than CDATA.
    pub(crate) fn has_token_types(&self) -> bool {
        self.attributes().any(|(_, attribute)| attribute.value_type != AttributeType::Cdata)
    }

    pub(crate) fn has_defaults(&self) -> bool {
        self.attributes().any(|(_, attribute)| attribute.default.is_some())
    }

    fn attributes(&self) -> impl Iterator<Item = (&str, &AttributeDeclaration)> {
        self.elements.iter().flat_map(|(_, element)| element.attributes.iter())
    }

    /// Whether some default has a prefix that needs a declaration.
    pub(crate) fn has_prefixed_defaults(&self) -> bool {
        let needs_declaration =
            |name: &str| name.split_once(':').is_some_and(|(it, _)| it != "xml" && it != "xmlns");
        self.attributes()
            .any(|(name, attribute)| attribute.default.is_some() && needs_declaration(name))
    }

    pub(crate) fn default_of(&self, element: &str, name: &str) -> Option<&str> {
        self.elements.get(element)?.default_of(name)
    }

    pub(crate) fn has_default(&self, element: &str, name: &str) -> bool {
        self.default_of(element, name).is_some()
    }

    /// Whether the declaration of an element rules out adding white space to it.
    pub(crate) fn forbids_layout(&self, element: &str, is_standalone: bool) -> bool {
        match self.elements.get(element).and_then(|element| element.content.as_ref()) {
            Some((ContentModel::Mixed(_) | ContentModel::Empty, _)) => true,
            // XML 2.9: a standalone document has none where only an external part ignores it.
            Some((ContentModel::Children(_), origin)) => is_standalone && origin.is_external,
            Some((ContentModel::Any, _)) | None => false,
        }
    }

    /// The names of the elements and the attributes that it declares, and the tokens that it lists.
    pub(crate) fn names_and_tokens(&self) -> impl Iterator<Item = &str> {
        self.elements.iter().flat_map(|(name, element)| {
            let attributes = element.attributes.iter().flat_map(|(name, attribute)| {
                attribute.value_type.listed_values().iter().map(String::as_str).chain([name])
            });
            attributes.chain([name])
        })
    }

    pub(crate) fn attribute(&self, element: &str, name: &str) -> Option<&AttributeDeclaration> {
        self.elements.get(element)?.attributes.get(name)
    }
}

/// Declarations by name, in their order. The first declaration of a name binds.
#[derive(Clone, Debug)]
pub(crate) struct Declared<T> {
    items: Vec<(Arc<str>, T)>,
    index: HashMap<Arc<str>, usize>,
}

impl<T> Default for Declared<T> {
    fn default() -> Self {
        Self { items: Vec::new(), index: HashMap::default() }
    }
}

impl<T> Declared<T> {
    /// Adds a declaration, and tells whether the name was new.
    pub(crate) fn declare(&mut self, name: &str, item: T) -> bool {
        let is_new = !self.index.contains_key(name);
        if is_new {
            let name = Arc::<str>::from(name);
            self.index.insert(name.clone(), self.items.len());
            self.items.push((name, item));
        }
        is_new
    }

    pub(crate) fn get_or_default(&mut self, name: &str) -> &mut T
    where
        T: Default,
    {
        self.declare(name, T::default());
        &mut self.items[self.index[name]].1
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.index.get(name).copied()
    }

    pub(crate) fn at(&self, position: usize) -> &T {
        &self.items[position].1
    }

    pub(crate) fn entry_at(&self, position: usize) -> (&str, &T) {
        let (name, item) = &self.items[position];
        (name, item)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.position(name).map(|position| self.at(position))
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &T)> {
        self.items.iter().map(|(name, item)| (&**name, item))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ExternalId {
    pub(crate) public_id: Option<String>,
    pub(crate) system_id: Option<String>,
}

/// Where a markup declaration stands.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) place: ResourceOffset,
    /// In the external subset or in a parameter entity, which a standalone document may not
    /// depend on (XML 2.9).
    pub(crate) is_external: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct EntityDeclaration {
    pub(crate) name: String,
    /// The replacement text of an internal entity.
    pub(crate) replacement: Option<Arc<str>>,
    pub(crate) external_id: ExternalId,
    /// The notation of an unparsed entity.
    pub(crate) notation: Option<String>,
    /// What the system identifier is relative to.
    pub(crate) base_uri: Option<String>,
    pub(crate) origin: Origin,
}

impl EntityDeclaration {
    /// Whether an attribute value reads its text as content does, but for white space.
    pub(crate) fn is_plain_text(&self) -> bool {
        self.replacement.as_ref().is_some_and(|text| !text.contains('<') && !text.contains("&#"))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct NotationDeclaration {
    pub(crate) external_id: ExternalId,
    pub(crate) base_uri: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ElementType {
    /// `None` if only attributes are declared for it.
    pub(crate) content: Option<(ContentModel, Origin)>,
    pub(crate) attributes: Declared<AttributeDeclaration>,
}

impl ElementType {
    /// The name and the value of each default.
    pub(crate) fn defaults(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes
            .iter()
            .filter_map(|(name, declared)| Some((name, declared.default.as_ref()?.text.as_str())))
    }

    /// The same without those that declare a namespace, which the fixup sees to.
    pub(crate) fn ordinary_defaults(&self) -> impl Iterator<Item = (&str, &str)> {
        self.defaults().filter(|(name, _)| !chars::is_declaration(name))
    }

    pub(crate) fn default_of(&self, attribute: &str) -> Option<&str> {
        Some(&self.attributes.get(attribute)?.default.as_ref()?.text)
    }

    /// Whether white space between its children is element content whitespace.
    pub(crate) fn has_element_content(&self) -> bool {
        matches!(self.content, Some((ContentModel::Children(_), _)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ContentModel {
    Empty,
    Any,
    /// Text and the named elements, in any order.
    Mixed(Vec<String>),
    /// The particles in postfix order, so that no walk over them recurses.
    Children(Vec<(Particle, Occurrence)>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Particle {
    Element(String),
    /// The given number of preceding particles, one after another.
    Sequence(usize),
    /// One of the given number of preceding particles.
    Choice(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occurrence {
    Once,
    Optional,
    ZeroOrMore,
    OneOrMore,
}

#[derive(Clone, Debug)]
pub(crate) struct AttributeDeclaration {
    pub(crate) value_type: AttributeType,
    pub(crate) presence: Presence,
    /// Present for `Presence::Fixed` and `Presence::Defaulted`.
    pub(crate) default: Option<DefaultValue>,
    pub(crate) origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum AttributeType {
    Cdata,
    Id,
    IdRef,
    IdRefs,
    Entity,
    Entities,
    NameToken,
    NameTokens,
    Notation(Vec<String>),
    Enumeration(Vec<String>),
}

impl AttributeType {
    pub(crate) fn listed_values(&self) -> &[String] {
        match self {
            Self::Notation(values) | Self::Enumeration(values) => values,
            _ => &[],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Required,
    Implied,
    Fixed,
    Defaulted,
}

#[derive(Clone, Debug)]
pub(crate) struct DefaultValue {
    /// Normalized for the attribute's type.
    pub(crate) text: String,
    pub(crate) unread: Vec<ValueReference>,
}

/// A reference that an attribute value keeps, above all one to an entity whose text is not known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ValueReference {
    /// Where in the normalized value it stands.
    pub(crate) offset: usize,
    /// How much of the value is its expansion; 0 if that is not known.
    pub(crate) len: usize,
    pub(crate) name: String,
}
