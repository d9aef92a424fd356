//! The paths of identity constraints (section 3.11.6).
//!
//! They have no predicates, so the names of the open elements decide whether one matches, and
//! selectors can be looked up by their last name. The `Matcher` of general paths instead carries
//! each `.//` step into every element, which would cost a schema that much for each constraint.

use super::names::{Name, Symbol};
use crate::text::chars;

/// `None` stands for `*`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NameTest {
    pub(crate) namespace: Option<Symbol>,
    pub(crate) local: Option<Symbol>,
}

impl NameTest {
    #[inline]
    pub(crate) fn admits(self, name: Name) -> bool {
        self.local.is_none_or(|it| it == name.local)
            && self.namespace.is_none_or(|it| it == name.namespace)
    }
}

/// A selector or a field.
#[derive(Debug, Default)]
pub(crate) struct Path {
    pub(crate) text: String,
    pub(super) members: Vec<Member>,
    /// How far below its context it can match.
    pub(crate) reach: usize,
}

/// One member of a union.
#[derive(Debug, Default)]
pub(super) struct Member {
    /// It starts with `.//`.
    pub(super) is_deep: bool,
    pub(super) steps: Vec<NameTest>,
    pub(super) attribute: Option<NameTest>,
}

/// Makes a test of a prefix and a local name, where `None` is `*`. Fails for an unbound prefix.
type Resolve<'a> = &'a mut dyn FnMut(&str, Option<&str>) -> Option<NameTest>;

impl Path {
    pub(crate) fn parse(text: &str, resolve: Resolve<'_>) -> Option<Self> {
        let members = text.split('|').map(|member| Member::parse(member, resolve));
        let members: Vec<_> = members.collect::<Option<_>>()?;
        let reach = |it: &Member| if it.is_deep { usize::MAX } else { it.steps.len() };
        Some(Self { text: text.to_owned(), reach: members.iter().map(reach).max()?, members })
    }

    pub(crate) fn picks_attributes(&self) -> bool {
        self.members.iter().any(|member| member.attribute.is_some())
    }

    /// Whether it picks the last of these elements, which start below its context, or an attribute
    /// of that one.
    #[inline]
    pub(crate) fn picks(&self, elements: &[Name], attribute: Option<Name>) -> bool {
        self.members.iter().any(|member| match (member.attribute, attribute) {
            (Some(test), Some(name)) => test.admits(name) && member.leads_through(elements),
            (None, None) => member.leads_through(elements),
            _ => false,
        })
    }
}

impl Member {
    fn parse(text: &str, resolve: Resolve<'_>) -> Option<Self> {
        let below =
            text.trim_start().strip_prefix('.').and_then(|it| it.trim_start().strip_prefix("//"));
        let mut path = Self { is_deep: below.is_some(), ..Self::default() };
        for step in below.unwrap_or(text).split('/').map(str::trim) {
            if path.attribute.is_some() {
                return None;
            }
            let after_axis = |axis| step.strip_prefix(axis)?.trim_start().strip_prefix("::");
            if let Some(test) = step.strip_prefix('@').or_else(|| after_axis("attribute")) {
                path.attribute = Some(name_test(test, resolve)?);
            } else if step != "." {
                path.steps.push(name_test(after_axis("child").unwrap_or(step), resolve)?);
            }
        }
        Some(path)
    }

    #[inline]
    fn leads_through(&self, elements: &[Name]) -> bool {
        let Some(between) = elements.len().checked_sub(self.steps.len()) else { return false };
        let mut pairs = self.steps.iter().zip(&elements[between..]).rev();
        (between == 0 || self.is_deep) && pairs.all(|(step, &name)| step.admits(name))
    }
}

fn name_test(text: &str, resolve: Resolve<'_>) -> Option<NameTest> {
    let text = text.trim_start();
    match text.split_once(':') {
        None if text == "*" => Some(NameTest { namespace: None, local: None }),
        Some((prefix, "*")) if chars::is_ncname(prefix) => resolve(prefix, None),
        _ if !chars::is_qname(text) => None,
        Some((prefix, local)) => resolve(prefix, Some(local)),
        None => resolve("", Some(text)),
    }
}
