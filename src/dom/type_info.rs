use super::document::Node;
use super::type_table::TypeSystem;
use super::views::{Attr, Element};
use crate::event::AttributeType;

/// The namespace that Core gives the attribute types of DTDs.
const DTD_TYPES: &str = "http://www.w3.org/TR/REC-xml";

/// The declared type of an element or an attribute. A DTD names types only for attributes.
///
/// The types from a schema are worked out for the whole document when the first is asked for, and
/// then hold until it is validated again.
#[derive(Clone, Copy)]
pub struct TypeInfo<'doc> {
    name: Option<&'doc str>,
    namespace: Option<&'doc str>,
    in_schema: Option<(&'doc dyn TypeSystem, usize)>,
}

impl PartialEq for TypeInfo<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.namespace) == (other.name, other.namespace)
    }
}

impl Eq for TypeInfo<'_> {}

impl std::fmt::Debug for TypeInfo<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TypeInfo")
            .field("name", &self.name)
            .field("namespace", &self.namespace)
            .finish()
    }
}

bitflags::bitflags! {
    /// The ways in which one type may derive from another. The bits are the W3C constants.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Derivation: u32 {
        /// By restriction.
        const RESTRICTION = 1;
        /// By extension.
        const EXTENSION = 2;
        /// As a union.
        const UNION = 4;
        /// As a list.
        const LIST = 8;
    }
}

impl<'doc> TypeInfo<'doc> {
    fn from_dtd(name: Option<&'doc str>) -> Self {
        Self { name, namespace: name.and(Some(DTD_TYPES)), in_schema: None }
    }

    /// `None` unless the node's document has been validated against a schema.
    fn from_schema(node: Node<'doc>) -> Option<Self> {
        let table = node.document.store.types.as_ref()?;
        let Some(id) = table.type_of(node.document, node.id()) else {
            return Some(Self::from_dtd(None));
        };
        let (namespace, name) = table.system.name(id);
        let namespace = Some(namespace).filter(|namespace| !namespace.is_empty());
        Some(Self { name: Some(name), namespace, in_schema: Some((&*table.system, id)) })
    }

    /// The name of a schema's type, which starts with `#` if the schema gives it none. Under a DTD,
    /// `CDATA`, `ID`, `IDREF`, `IDREFS`, `ENTITY`, `ENTITIES`, `NMTOKEN`, `NMTOKENS`, `NOTATION`
    /// or `ENUMERATION`, for an attribute that is declared.
    #[doc(alias = "typeName")]
    pub fn type_name(self) -> Option<&'doc str> {
        self.name
    }

    /// The namespace of a schema's type, or `http://www.w3.org/TR/REC-xml` for that of a DTD.
    #[doc(alias = "typeNamespace")]
    pub fn type_namespace(self) -> Option<&'doc str> {
        self.namespace
    }

    /// Whether it derives from the given type in one of `ways`, or if that is empty by any chain of
    /// them. A type counts as a restriction of itself. No type of a DTD derives from another.
    #[doc(alias = "isDerivedFrom")]
    pub fn is_derived_from(self, namespace: Option<&str>, name: &str, ways: Derivation) -> bool {
        let namespace = namespace.unwrap_or_default();
        self.in_schema
            .is_some_and(|(system, id)| system.is_derived_from(id, namespace, name, ways.bits()))
    }
}

impl<'doc> Element<'doc> {
    /// Its type, which has no name under a DTD.
    #[doc(alias = "schemaTypeInfo")]
    pub fn schema_type_info(self) -> TypeInfo<'doc> {
        TypeInfo::from_schema(self.into()).unwrap_or(TypeInfo::from_dtd(None))
    }
}

impl<'doc> Attr<'doc> {
    /// The type that the schema or the DTD declares for it on its element.
    #[doc(alias = "schemaTypeInfo")]
    pub fn schema_type_info(self) -> TypeInfo<'doc> {
        let store = self.store();
        let element = store.owner_element(self.slot);
        let declaration =
            element.and_then(|element| store.attribute_declaration(element, self.slot));
        let name = declaration.map(|declaration| match declaration.value_type {
            AttributeType::Cdata => "CDATA",
            AttributeType::Id => "ID",
            AttributeType::IdRef => "IDREF",
            AttributeType::IdRefs => "IDREFS",
            AttributeType::Entity => "ENTITY",
            AttributeType::Entities => "ENTITIES",
            AttributeType::NameToken => "NMTOKEN",
            AttributeType::NameTokens => "NMTOKENS",
            AttributeType::Notation(_) => "NOTATION",
            AttributeType::Enumeration(_) => "ENUMERATION",
        });
        TypeInfo::from_schema(self.into()).unwrap_or(TypeInfo::from_dtd(name))
    }
}
