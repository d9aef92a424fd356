//! The paths of identity constraints (section 3.11.6).
//!
//! They have no predicates, so the names of the open elements decide whether one matches. That
//! lets a validator look selectors up by their last name, however many constraints there are.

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

/// One member of a union.
#[derive(Debug, Default)]
pub(crate) struct Path {
    /// It starts with `.//`.
    pub(crate) is_deep: bool,
    pub(crate) steps: Vec<NameTest>,
    pub(crate) attribute: Option<NameTest>,
}

/// Makes a test of a prefix and a local name, where `None` is `*`. Fails for an unbound prefix.
type Resolve<'a> = &'a mut dyn FnMut(&str, Option<&str>) -> Option<NameTest>;

impl Path {
    pub(crate) fn parse_union(text: &str, resolve: Resolve<'_>) -> Option<Vec<Self>> {
        text.split('|').map(|member| Self::parse(member, resolve)).collect()
    }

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

    /// Whether its steps lead through these elements, which start below its context.
    #[inline]
    pub(crate) fn leads_through(&self, elements: &[Name]) -> bool {
        (elements.len() == self.steps.len() || (self.is_deep && elements.len() > self.steps.len()))
            && self
                .steps
                .iter()
                .rev()
                .zip(elements.iter().rev())
                .all(|(step, &name)| step.admits(name))
    }

    /// How far below its context it can match.
    pub(crate) fn reach(&self) -> usize {
        if self.is_deep { usize::MAX } else { self.steps.len() }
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
