//! The boolean parameters, and the rules by which one switches another.

use super::table::Id::{self, *};
use super::table::{Kind, ROWS, Role};

/// A parameter that stands for other parameters' values: turning it on sets them, and it goes off
/// when one of them is changed.
type Bundle = (Id, &'static [(Id, bool)]);

const INFOSET: &[(Id, bool)] = &[
    (ValidateIfSchema, false),
    (Entities, false),
    (DatatypeNormalization, false),
    (CdataSections, false),
    (NamespaceDeclarations, true),
    (WellFormed, true),
    (ElementContentWhitespace, true),
    (Comments, true),
    (Namespaces, true),
];

const BUNDLES: &[Bundle] = &[
    (Infoset, INFOSET),
    (
        CanonicalForm,
        &[
            (Entities, false),
            (NormalizeCharacters, false),
            (CdataSections, false),
            (Namespaces, true),
            (NamespaceDeclarations, true),
            (WellFormed, true),
            (ElementContentWhitespace, true),
            (PrettyPrint, false),
            (DiscardDefaultContent, false),
            (XmlDeclaration, false),
        ],
    ),
    (Exclusive, &[(CanonicalForm, true)]),
    (
        PreserveSource,
        &[
            (CanonicalForm, false),
            (PrettyPrint, false),
            (NormalizeCharacters, false),
            (Entities, true),
            (CdataSections, true),
            (NamespaceDeclarations, true),
            (DiscardDefaultContent, true),
            (XmlDeclaration, true),
        ],
    ),
    (DatatypeNormalization, &[(Validate, true)]),
    (Validate, &[(ValidateIfSchema, false)]),
    (ValidateIfSchema, &[(Validate, false)]),
];

/// A bit for each parameter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Switches(u128);

impl Switches {
    const DEFAULT: Self = {
        let (mut bits, mut index) = (0, 0);
        while index < ROWS.len() {
            if let Kind::Switch(true) = ROWS[index].kind {
                bits |= 1 << index;
            }
            index += 1;
        }
        Self(bits)
    };

    /// The defaults that keep a document as it is.
    pub(super) fn lossless() -> Self {
        Self::DEFAULT
    }

    /// The defaults of the Recommendations.
    pub(super) fn specified(role: Role) -> Self {
        let mut switches = Self::DEFAULT;
        match role {
            Role::Document => {}
            Role::Parser => INFOSET.iter().for_each(|&(id, value)| switches.store(id, value)),
            Role::Serializer => switches.store(NormalizeCharacters, true),
        }
        switches
    }

    #[inline]
    pub(super) fn get(self, id: Id) -> bool {
        if id == Infoset { self.hold(INFOSET) } else { self.0 >> id as u32 & 1 == 1 }
    }

    pub(super) fn set(&mut self, id: Id, value: bool) {
        self.turn(id, value);
        // A bundle follows the one that it contains, so one pass is enough.
        for &(bundle, members) in BUNDLES {
            if !self.hold(members) {
                self.store(bundle, false);
            }
        }
    }

    fn turn(&mut self, id: Id, value: bool) {
        self.store(id, value);
        if let Some((_, members)) = BUNDLES.iter().find(|(bundle, _)| value && *bundle == id) {
            members.iter().for_each(|&(member, value)| self.turn(member, value));
        }
    }

    fn hold(self, members: &[(Id, bool)]) -> bool {
        members.iter().all(|&(member, value)| self.get(member) == value)
    }

    fn store(&mut self, id: Id, value: bool) {
        self.0 = self.0 & !(1 << id as u32) | u128::from(value) << id as u32;
    }
}
