//! Where the printer may break lines: only next to the tag of a block, where the default style
//! sheet renders no white space, and never next to text.

use super::state::{HtmlFrame, Last, LineFlow};
use super::tag::{HtmlAttributes, contains_in_any_case};
use super::writer::HtmlWriter;
use crate::event::Layout;
use crate::html::Traits;
use crate::save::emitter::Emitter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Display {
    Block,
    /// Or not known.
    Inline,
    None,
}

fn is_styled(attributes: HtmlAttributes<'_>, properties: &[&str]) -> bool {
    let style = attributes.value("style").unwrap_or_default();
    properties.iter().any(|property| contains_in_any_case(style, property))
}

impl Display {
    pub(super) fn of(frame: &HtmlFrame, attributes: HtmlAttributes<'_>) -> Self {
        let has = |name| attributes.value(name).is_some();
        // Out of the flow, a block no longer separates what stands on its two sides.
        let is_out_of_flow =
            || has("hidden") || has("popover") || (frame.name.as_str() == "table" && has("align"));
        if is_styled(attributes, &["display", "float", "position"]) {
            Self::Inline
        } else if frame.traits.contains(Traits::INVISIBLE) {
            Self::None
        } else if frame.traits.contains(Traits::BLOCK) && !is_out_of_flow() {
            Self::Block
        } else {
            Self::Inline
        }
    }
}

impl LineFlow {
    pub(super) fn inside(
        frame: &HtmlFrame,
        outer: Self,
        attributes: HtmlAttributes<'_>,
        layout: Layout,
        has_line: bool,
    ) -> Self {
        let preserves_space = outer.preserves_space
            || layout == Layout::Preserved
            || frame.parser.is_foreign
            || frame.traits.contains(Traits::PRESERVES_SPACE)
            || is_styled(attributes, &["white-space"]);
        let is_block = Display::of(frame, attributes) == Display::Block;
        Self {
            is_indented: has_line && is_block && !preserves_space,
            preserves_space,
            ..Self::default()
        }
    }

    pub(super) fn layout(self) -> Layout {
        match self {
            Self { is_indented: true, .. } => Layout::Unknown,
            Self { preserves_space: true, .. } => Layout::Preserved,
            _ => Layout::Mixed,
        }
    }

    /// Whether the printer holds white space back here, until it is known to be layout or not.
    pub(super) fn holds_space(self) -> bool {
        self.is_indented && self.last != Last::Text
    }

    pub(super) fn is_after_block(self) -> bool {
        self.last == Last::Block
    }
}

impl HtmlWriter {
    /// Before an element, a comment or an instruction; tells whether it starts a line.
    pub(super) fn before_markup(&mut self, emitter: &mut Emitter<'_>, display: Display) -> bool {
        if self.outer.is_empty() {
            return emitter.is_pretty_printing();
        }
        // Nothing in `head` is rendered.
        let display = if self.current.name.as_str() == "head" { Display::Block } else { display };
        let flow = &mut self.current.flow;
        let has_line = flow.is_indented
            && match flow.last {
                Last::Nothing => display != Display::Inline,
                Last::Block => true,
                Last::Inline => display == Display::Block,
                Last::Text => false,
            };
        let is_boundary = display == Display::Block || (has_line && display == Display::None);
        flow.last = if is_boundary { Last::Block } else { Last::Inline };
        flow.has_lines |= has_line;
        self.current.has_content = true;
        if !has_line {
            emitter.before_text();
        }
        has_line
    }

    pub(super) fn after_markup(&self, emitter: &mut Emitter<'_>) {
        if self.current.flow.is_indented {
            emitter.resume_layout();
        }
    }

    pub(super) fn before_text(&mut self, emitter: &mut Emitter<'_>) {
        self.owed.write(emitter);
        self.current.has_content = true;
        self.current.flow.last = Last::Text;
    }

    /// The end tag gets a line only if a child did.
    pub(super) fn before_end_tag(&self, emitter: &mut Emitter<'_>) {
        let HtmlFrame { flow, traits, .. } = self.current;
        if flow.is_indented && !flow.has_lines && !traits.contains(Traits::VOID) {
            emitter.before_text();
        }
    }
}
