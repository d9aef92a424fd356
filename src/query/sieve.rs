//! What the type and the name of a node tell about whether a path selects it.

use super::expression::{Axis, Expr, Kind, Start, Step};
use super::xml_path::XmlPath;
use crate::dom::{NodeType, Tag, TagTest, WhatToShow};
use crate::text::NameTable;

/// The test that the nodes of one member of a union pass, for the names of one document.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sieve {
    test: TagTest,
    /// Every node that passes is selected, as with `//name`.
    pub(crate) is_decisive: bool,
}

impl Sieve {
    #[inline]
    pub(crate) fn admits(self, tag: Tag) -> bool {
        self.test.admits(tag)
    }
}

impl XmlPath {
    /// A sieve for each member of the union, except those with a name that the document lacks.
    pub(crate) fn sieves(&self, names: &NameTable) -> impl Iterator<Item = Sieve> {
        let sieve = |member: &Expr| {
            let Some(step) = last_step(member) else {
                return Sieve { test: TagTest::ANY, is_decisive: false };
            };
            let test = &self.parsed().tests[step.test];
            let fits_axis = match test.node_type {
                None => false,
                Some(NodeType::Attribute) => step.axis == Axis::Attribute,
                Some(_) => step.axis == Axis::Child,
            };
            let is_alone = matches!(&member.kind, Kind::Path(Start::Root, all) if all.len() == 1);
            let is_decisive = is_alone && fits_axis && step.is_deep && step.predicates.is_empty();
            Sieve { test: test.for_names(names), is_decisive }
        };
        self.members().iter().map(sieve).filter(|sieve| sieve.test != TagTest::NOTHING)
    }

    /// The types of node that it may select.
    pub(crate) fn matchable_nodes(&self) -> WhatToShow {
        let types = self.members().iter().map(|member| {
            match last_step(member).and_then(|step| self.parsed().tests[step.test].node_type) {
                None => WhatToShow::ALL,
                Some(NodeType::Element) => WhatToShow::ELEMENT,
                Some(NodeType::Attribute) => WhatToShow::ATTRIBUTE,
                Some(NodeType::Text) => WhatToShow::TEXT | WhatToShow::CDATA_SECTION,
                Some(NodeType::Comment) => WhatToShow::COMMENT,
                Some(_) => WhatToShow::PROCESSING_INSTRUCTION,
            }
        });
        types.fold(WhatToShow::empty(), WhatToShow::union)
    }

    fn members(&self) -> &[Expr] {
        match &self.parsed().root.kind {
            Kind::Union(members) => members,
            _ => std::slice::from_ref(&self.parsed().root),
        }
    }
}

fn last_step(member: &Expr) -> Option<&Step> {
    if let Kind::Path(_, steps) = &member.kind { steps.last() } else { None }
}
