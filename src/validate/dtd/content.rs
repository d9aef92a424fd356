//! The constraint "Element Valid": what an element holds, against its declaration.

use foldhash::HashSet;

use super::model::{Model, Position, START};
use crate::event::ContentModel;
use crate::validate::words::{LISTED, Quoted, join, quote_some};

/// The most positions that an open element may be in at once. Past that its children are noted,
/// and matched at its end, so that memory is not the model's size times the document's depth.
const MAX_AMBIGUITY: usize = 32;

/// Content other than an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ContentItem {
    Text,
    /// Literal white space.
    Space,
    /// White space of which some is spelled as a character reference.
    EscapedSpace,
    CdataSection,
    Comment,
    ProcessingInstruction,
    EntityReference,
}

impl ContentItem {
    fn description(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Space => "white space",
            Self::EscapedSpace => "a character reference",
            Self::CdataSection => "a CDATA section",
            Self::Comment => "a comment",
            Self::ProcessingInstruction => "a processing instruction",
            Self::EntityReference => "an entity reference",
        }
    }
}

/// How far an open element's content has been matched.
#[derive(Debug)]
pub(super) enum Match {
    At(Position),
    Among(Vec<Position>),
    Postponed {
        from: Vec<Position>,
        children: Vec<usize>,
    },
    /// An error has been reported, and more about the same content would only repeat it.
    Abandoned,
}

impl Match {
    pub(super) const START: Self = Self::At(START);
}

/// A content model, made ready for matching. Its checks give the message of an error.
#[derive(Debug)]
pub(super) enum ContentMatcher {
    Empty,
    Any,
    Mixed { allowed: HashSet<String>, description: String },
    Children { model: Model, next: Vec<Position> },
}

impl ContentMatcher {
    pub(super) fn new(declared: &ContentModel) -> Self {
        match declared {
            ContentModel::Empty => Self::Empty,
            ContentModel::Any => Self::Any,
            ContentModel::Mixed(names) => {
                let mut items = quote_some(names.iter().map(String::as_str));
                items.insert(0, "text".to_owned());
                let allowed = names.iter().cloned().collect();
                Self::Mixed { allowed, description: join(&items, "and") }
            }
            ContentModel::Children(particles) => {
                Self::Children { model: Model::new(particles), next: Vec::new() }
            }
        }
    }

    pub(super) fn check_item(
        &self,
        parent: &str,
        state: &mut Match,
        item: ContentItem,
    ) -> Option<String> {
        let is_data = matches!(
            item,
            ContentItem::Text | ContentItem::EscapedSpace | ContentItem::CdataSection
        );
        match self {
            Self::Empty => not_empty(parent, state, item.description()),
            Self::Children { .. } if is_data => Some(format!(
                "{} may hold only elements and white space, not {}",
                Quoted(parent),
                item.description()
            )),
            _ => None,
        }
    }

    pub(super) fn check_child(
        &mut self,
        parent: &str,
        state: &mut Match,
        child: &str,
    ) -> Option<String> {
        match self {
            Self::Empty => not_empty(parent, state, &format!("the element {}", Quoted(child))),
            Self::Mixed { allowed, description } if !allowed.contains(child) => Some(format!(
                "{} is not allowed in {}, which may hold only {description}",
                Quoted(child),
                Quoted(parent)
            )),
            Self::Any | Self::Mixed { .. } => None,
            Self::Children { model, next } => {
                ChildMatcher { model, next, parent }.advance(state, child)
            }
        }
    }

    pub(super) fn check_end(&mut self, parent: &str, state: Match) -> Option<String> {
        let Self::Children { model, next } = self else { return None };
        let mut matcher = ChildMatcher { model, next, parent };
        match state {
            Match::At(position) => matcher.end(&[position]),
            Match::Among(positions) => matcher.end(&positions),
            Match::Postponed { from, children } => matcher.catch_up(from, &children),
            Match::Abandoned => None,
        }
    }
}

fn not_empty(parent: &str, state: &mut Match, found: &str) -> Option<String> {
    let is_first = !matches!(std::mem::replace(state, Match::Abandoned), Match::Abandoned);
    is_first.then(|| format!("{} is declared EMPTY, but holds {found}", Quoted(parent)))
}

struct ChildMatcher<'a> {
    model: &'a mut Model,
    next: &'a mut Vec<Position>,
    parent: &'a str,
}

impl ChildMatcher<'_> {
    fn advance(&mut self, state: &mut Match, child: &str) -> Option<String> {
        let name = self.model.name_index(child);
        let positions = match (&mut *state, name) {
            (Match::At(position), _) => std::slice::from_ref(position),
            (Match::Among(positions), _) => positions,
            (Match::Postponed { children, .. }, Some(name)) => {
                children.push(name);
                return None;
            }
            (Match::Postponed { .. }, None) => {
                *state = Match::Abandoned;
                return Some(format!(
                    "{} is not allowed in {}",
                    Quoted(child),
                    Quoted(self.parent)
                ));
            }
            (Match::Abandoned, _) => return None,
        };
        match name {
            Some(name) => self.model.step(positions, name, self.next),
            None => self.next.clear(),
        }
        let problem = self.next.is_empty().then(|| self.misplaced(positions, child));
        *state = match self.next[..] {
            [] => Match::Abandoned,
            [only] => Match::At(only),
            _ if self.next.len() <= MAX_AMBIGUITY => Match::Among(self.next.clone()),
            _ => Match::Postponed { from: positions.to_vec(), children: Vec::from_iter(name) },
        };
        problem
    }

    fn catch_up(&mut self, mut positions: Vec<Position>, children: &[usize]) -> Option<String> {
        for run in children.chunk_by(usize::eq) {
            for &name in run {
                self.model.step(&positions, name, self.next);
                if self.next.is_empty() {
                    let child = self.model.name(name).to_owned();
                    return Some(self.misplaced(&positions, &child));
                } else if *self.next == positions {
                    break;
                }
                std::mem::swap(&mut positions, self.next);
            }
        }
        self.end(&positions)
    }

    fn end(&mut self, positions: &[Position]) -> Option<String> {
        (!self.model.can_end(positions)).then(|| {
            format!("{} ends too early; expected {}", Quoted(self.parent), self.expected(positions))
        })
    }

    fn misplaced(&mut self, positions: &[Position], child: &str) -> String {
        let (child, parent) = (Quoted(child), Quoted(self.parent));
        format!("{child} is not allowed here in {parent}; expected {}", self.expected(positions))
    }

    fn expected(&mut self, positions: &[Position]) -> String {
        let can_end = self.model.can_end(positions);
        let (names, may_be_more) = self.model.expected(positions);
        let mut items = quote_some(names);
        if may_be_more && items.len() <= LISTED {
            items.push("others".to_owned());
        }
        items.extend(can_end.then(|| format!("the end of {}", Quoted(self.parent))));
        join(&items, "or")
    }
}
