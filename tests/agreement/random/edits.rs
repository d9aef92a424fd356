//! Generates changes through the API, which make trees that no parser would.

use domls::{DOMException, Document, NodeId};

use super::dice::Dice;
use super::markup::{ELEMENTS, TEXTS};

/// A change to the element with this number. The writable elements are counted in document order
/// from 0, and round again.
#[derive(Debug)]
pub struct Edit {
    element: usize,
    change: Change,
}

#[derive(Debug)]
enum Change {
    AppendText(&'static str),
    AppendTwoTexts(&'static str, &'static str),
    AppendCdata(&'static str),
    AppendComment(&'static str),
    AppendElement { namespace: Option<&'static str>, name: &'static str },
    SetAttributeK(&'static str),
    RemoveFirstChild,
    MoveFirstChildToRoot,
}

impl Edit {
    pub fn generate(dice: &mut Dice<'_>) -> Self {
        let element = dice.below(8);
        let text = dice.pick(TEXTS);
        let change = match dice.below(10) {
            0 | 1 => Change::AppendText(text),
            2 => Change::AppendTwoTexts(dice.pick(&["e", " "]), text),
            3 => Change::AppendCdata(dice.pick(&[text, text, "", "x]]>x"])),
            4 => Change::AppendComment(dice.pick(&[text, text, text, "x\rx", "x--x"])),
            5 | 6 => {
                let name = dice.pick(ELEMENTS);
                let has_namespace = name.contains(':') || dice.one_in(3);
                Change::AppendElement { namespace: has_namespace.then_some("urn:p"), name }
            }
            7 => Change::SetAttributeK(text),
            8 => Change::RemoveFirstChild,
            _ => Change::MoveFirstChildToRoot,
        };
        Self { element, change }
    }

    /// The tag that this edit adds, if any, so that the DTD can declare it.
    pub fn added_tag(&self) -> String {
        match self.change {
            Change::AppendElement { name, .. } => format!("<{name}/>"),
            _ => String::new(),
        }
    }

    pub fn apply(&self, doc: &mut Document) -> Result<(), DOMException> {
        let writable = doc.as_node().descendant_elements().filter(|found| !found.is_read_only());
        let elements: Vec<NodeId> = writable.map(|found| found.id()).collect();
        let element = elements[self.element % elements.len()];
        let first_child = doc.node(element)?.first_child().map(|child| child.id());
        let new_child = match self.change {
            Change::AppendText(text) => doc.create_text_node(text)?,
            Change::AppendTwoTexts(first, second) => {
                let first = doc.create_text_node(first)?;
                doc.append_child(element, first)?;
                doc.create_text_node(second)?
            }
            Change::AppendCdata(text) => doc.create_cdata_section(text)?,
            Change::AppendComment(text) => doc.create_comment(text)?,
            Change::AppendElement { namespace, name } => doc.create_element_ns(namespace, name)?,
            Change::SetAttributeK(value) => return doc.set_attribute_ns(element, None, "k", value),
            Change::RemoveFirstChild => {
                return first_child.map_or(Ok(()), |child| doc.detach(child));
            }
            Change::MoveFirstChildToRoot => {
                let Some(child) = first_child else { return Ok(()) };
                return doc.append_child(elements[0], child).map(drop);
            }
        };
        doc.append_child(element, new_child).map(drop)
    }
}
