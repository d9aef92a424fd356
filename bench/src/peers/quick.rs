//! quick-xml's writer.

use anyhow::Result;
use quick_xml::Writer;
use quick_xml::escape::partial_escape;
use quick_xml::events::{BytesDecl, BytesEnd, BytesPI, BytesStart, BytesText, Event};

use super::output_buffer;
use crate::steps::{Kind, Steps};

/// Uses quick-xml at its best: one buffer serves all start tags, and quotes in text stay as they are.
pub fn write_events(steps: &Steps, expected_len: usize) -> Result<Vec<u8>> {
    let mut writer = Writer::new(output_buffer(expected_len));
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let mut tag = BytesStart::new(String::with_capacity(256));
    let mut rest = steps.list().iter().peekable();
    while let Some(step) = rest.next() {
        let event = match step.kind {
            Kind::Start => {
                tag.clear_attributes().set_name(steps.name(step));
                while let Some(attribute) = rest.next_if(|next| next.kind == Kind::Attribute) {
                    tag.push_attribute((steps.name(attribute), steps.value(attribute)));
                }
                match rest.next_if(|next| next.kind == Kind::End) {
                    Some(_) => Event::Empty(tag.borrow()),
                    None => Event::Start(tag.borrow()),
                }
            }
            Kind::Attribute => unreachable!("attributes follow the start of their element"),
            Kind::End => Event::End(BytesEnd::new(steps.name(step))),
            Kind::Text => Event::Text(BytesText::from_escaped(partial_escape(steps.value(step)))),
            Kind::Comment => Event::Comment(BytesText::from_escaped(steps.value(step))),
            Kind::Instruction => {
                Event::PI(BytesPI::new([steps.name(step), steps.value(step)].join(" ")))
            }
        };
        writer.write_event(event)?;
    }
    Ok(writer.into_inner())
}
