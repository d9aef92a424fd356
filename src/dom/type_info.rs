use super::views::{Attr, Element};
use crate::event::AttributeType;

/// The namespace that Core gives the attribute types of DTDs.
const DTD_TYPES: &str = "http://www.w3.org/TR/REC-xml";

/// The declared type of an element or an attribute. A DTD names types only for attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeInfo<'doc> {
    name: Option<&'doc str>,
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
    /// `CDATA`, `ID`, `IDREF`, `IDREFS`, `ENTITY`, `ENTITIES`, `NMTOKEN`, `NMTOKENS`, `NOTATION`
    /// or `ENUMERATION`, for an attribute that is declared.
    #[doc(alias = "typeName")]
    pub fn type_name(self) -> Option<&'doc str> {
        self.name
    }

    /// `http://www.w3.org/TR/REC-xml`, if the type has a name.
    #[doc(alias = "typeNamespace")]
    pub fn type_namespace(self) -> Option<&'doc str> {
        self.name.map(|_| DTD_TYPES)
    }

    /// Whether it derives from the given type, which no type of a DTD does.
    #[doc(alias = "isDerivedFrom")]
    pub fn is_derived_from(self, namespace: Option<&str>, name: &str, ways: Derivation) -> bool {
        let _ = (namespace, name, ways);
        false
    }
}

impl<'doc> Element<'doc> {
    /// Its type, which has no name under a DTD.
    #[doc(alias = "schemaTypeInfo")]
    pub fn schema_type_info(self) -> TypeInfo<'doc> {
        TypeInfo { name: None }
    }
}

impl<'doc> Attr<'doc> {
    /// The type that the DTD declares for it on its element.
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
        TypeInfo { name }
    }
}
