//! One tree as XPath sees it, numbered in document order.
//!
//! An element is followed by its attributes and then by its descendants, so a subtree is a range
//! of numbers, and most axes are scans of one array.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::tag::{Tag, TagTest};
use crate::dom::node_type::NodeType;
use crate::dom::store::{Edge, Slot, Store};
use crate::text::{Flags, NONE};

#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub(crate) tags: Vec<Tag>,
    /// `Slot::NOWHERE` for the root above a detached element.
    pub(crate) slots: Vec<Slot>,
    pub(crate) parents: Vec<u32>,
    pub(crate) previous_siblings: Vec<u32>,
    /// The number after each node's attributes.
    pub(crate) content_starts: Vec<u32>,
    /// The number after each node's subtree.
    pub(crate) ends: Vec<u32>,
    /// For text in several pieces, those after the first.
    later_pieces: HashMap<u32, Vec<Slot>>,
    unread: Vec<Unread>,
    numbers: OnceLock<HashMap<Slot, u32>>,
    by_local_name: OnceLock<Vec<Vec<u32>>>,
}

/// A reference to an entity that was not read.
#[derive(Clone, Copy, Debug)]
struct Unread {
    /// The attribute that holds it, or else the number of the node after it.
    number: u32,
    /// The attribute or the element that holds it.
    holder: u32,
    reference: Slot,
}

impl Outline {
    /// An element counts as the root element of a document.
    pub(crate) fn of(store: &Store, top: Slot) -> Self {
        let mut outline = Self::default();
        let root = if store.is_element(top) { Slot::NOWHERE } else { top };
        let is_leaf = top.is_attribute() || store.node_type(top).holds_text();
        outline.push(if is_leaf { Tag::of(store, top) } else { Tag::ROOT }, root, NONE, NONE);
        if !is_leaf {
            outline.add_tree(store, top);
        }
        outline.ends[0] = outline.len();
        outline
    }

    fn add_tree(&mut self, store: &Store, top: Slot) {
        let (mut parent, mut previous) = (0, NONE);
        for edge in store.edges(top) {
            let slot = match edge {
                Edge::Enter(slot) => slot,
                Edge::Leave(slot) => {
                    if store.is_element(slot) {
                        self.ends[parent as usize] = self.len();
                        previous = parent;
                        parent = self.parents[parent as usize];
                    }
                    continue;
                }
            };
            match store.node_type(slot) {
                NodeType::Element => {
                    parent = self.push(Tag::of(store, slot), slot, parent, previous);
                    previous = NONE;
                    self.add_attributes(store, parent);
                }
                NodeType::Text | NodeType::CDATASection => {
                    if store.stored_value(slot).span.len == 0 {
                        continue;
                    } else if self.tags.get(previous as usize) == Some(&Tag::TEXT) {
                        self.later_pieces.entry(previous).or_default().push(slot);
                    } else {
                        previous = self.push(Tag::TEXT, slot, parent, previous);
                    }
                }
                NodeType::Comment | NodeType::ProcessingInstruction => {
                    previous = self.push(Tag::of(store, slot), slot, parent, previous);
                }
                NodeType::EntityReference if !store.is_expanded(slot) => {
                    let follows_text = self.tags.get(previous as usize) == Some(&Tag::TEXT);
                    let number = if follows_text { previous } else { self.len() };
                    self.unread.push(Unread { number, holder: parent, reference: slot });
                }
                _ => {}
            }
        }
    }

    fn add_attributes(&mut self, store: &Store, element: u32) {
        for attribute in store.attributes(self.slots[element as usize]) {
            if !store.names().record(store.name(attribute)).is_declaration() {
                let number = self.push(Tag::of(store, attribute), attribute, element, NONE);
                let unread = store.unread_reference_in(attribute);
                self.unread.extend(unread.map(|reference| Unread {
                    number,
                    holder: number,
                    reference,
                }));
            }
        }
        self.content_starts[element as usize] = self.len();
    }

    #[inline]
    fn push(&mut self, tag: Tag, slot: Slot, parent: u32, previous_sibling: u32) -> u32 {
        let number = self.len();
        self.tags.push(tag);
        self.slots.push(slot);
        self.parents.push(parent);
        self.previous_siblings.push(previous_sibling);
        self.content_starts.push(number + 1);
        self.ends.push(number + 1);
        number
    }

    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.tags.len() as u32
    }

    /// The number of a node, if XPath has it. All pieces of a text have one number.
    pub(crate) fn number_of(&self, slot: Slot) -> Option<u32> {
        if let Some(early) = self.slots.iter().take(2).position(|&it| it == slot) {
            return Some(early as u32);
        }
        let numbers = self.numbers.get_or_init(|| {
            let pieces = self.later_pieces.iter();
            let pieces =
                pieces.flat_map(|(&text, pieces)| pieces.iter().map(move |&it| (it, text)));
            self.slots.iter().copied().zip(0..).chain(pieces).collect()
        });
        numbers.get(&slot).copied()
    }

    /// The nodes in `range` with the local name that `test` asks for, if that beats a scan.
    #[inline]
    pub(crate) fn namesakes(&self, test: TagTest, range: &Range<u32>) -> Option<&[u32]> {
        const LONGEST_SCAN: usize = 128;
        if range.len() <= LONGEST_SCAN {
            return None;
        }
        let local = test.local_name()?;
        let lists = self.by_local_name.get_or_init(|| self.group_by_local_name());
        let all = lists.get(local).map_or(&[][..], Vec::as_slice);
        let rest = &all[all.partition_point(|&number| number < range.start)..];
        Some(&rest[..rest.partition_point(|&number| number < range.end)])
    }

    fn group_by_local_name(&self) -> Vec<Vec<u32>> {
        let mut lists: Vec<Vec<u32>> = Vec::new();
        for (tag, number) in self.tags.iter().zip(0..).filter(|(tag, _)| tag.local_name() != 0) {
            if lists.len() <= tag.local_name() {
                lists.resize_with(tag.local_name() + 1, Vec::new);
            }
            lists[tag.local_name()].push(number);
        }
        lists
    }

    /// The DOM's nodes that make up one node: several only for text.
    pub(crate) fn pieces(&self, number: u32) -> impl Iterator<Item = Slot> {
        let later = self.later_pieces.get(&number).into_iter().flatten();
        std::iter::once(self.slots[number as usize]).chain(later.copied())
    }

    /// The string-value of XPath's section 5.
    #[inline]
    pub(crate) fn string_value<'s>(&self, store: &'s Store, number: u32) -> Cow<'s, str> {
        let index = number as usize;
        if !self.tags[index].has_children() {
            return self.leaf_value(store, number);
        }
        let below = self.content_starts[index]..self.ends[index];
        let mut texts = below.filter(|&below| self.tags[below as usize] == Tag::TEXT);
        let Some(first) = texts.next() else { return Cow::Borrowed("") };
        let mut value = self.leaf_value(store, first);
        texts.for_each(|text| value.to_mut().push_str(&self.leaf_value(store, text)));
        value
    }

    #[inline]
    fn leaf_value<'s>(&self, store: &'s Store, number: u32) -> Cow<'s, str> {
        if self.later_pieces.is_empty() || !self.later_pieces.contains_key(&number) {
            return Cow::Borrowed(store.value(self.slots[number as usize]));
        }
        self.pieces(number).map(|piece| store.value(piece)).collect()
    }

    /// The references to unread entities in document order, each with the node that holds it.
    pub(crate) fn unread_references(&self) -> impl Iterator<Item = (u32, Slot)> {
        self.unread.iter().map(|unread| (unread.holder, unread.reference))
    }

    /// A reference to an unread entity whose text is missing from a node's string-value.
    #[inline]
    pub(crate) fn missing_from(&self, number: u32) -> Option<Slot> {
        if self.unread.is_empty() { None } else { self.find_missing(number) }
    }

    #[cold]
    fn find_missing(&self, number: u32) -> Option<Slot> {
        let (tag, end) = (self.tags[number as usize], self.ends[number as usize]);
        let is_part = |unread: &&Unread| match tag {
            Tag::TEXT => unread.number == number && unread.holder == self.parents[number as usize],
            _ if tag.has_children() => {
                (number..end).contains(&unread.holder)
                    && !self.tags[unread.holder as usize].is_attribute()
            }
            _ => unread.holder == number,
        };
        let first = self.unread.partition_point(|unread| unread.number < number);
        let mut near = self.unread[first..].iter().take_while(|unread| unread.number <= end);
        near.find(is_part).map(|unread| unread.reference)
    }
}

impl Store {
    /// A reference to an unread entity that makes an attribute's value unknown.
    #[inline]
    pub(crate) fn unread_reference_in(&self, attribute: Slot) -> Option<Slot> {
        if !self.flags(attribute).contains(Flags::HAS_CHILDREN) {
            return None;
        }
        self.subtree(attribute).find(|&slot| {
            self.node_type(slot) == NodeType::EntityReference && !self.is_expanded(slot)
        })
    }
}
