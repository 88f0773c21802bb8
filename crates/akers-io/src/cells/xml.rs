//! The XML parts of a workbook, as a stream.

use std::borrow::Cow;
use std::io::{BufReader, Cursor};

use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::{BytesStart, Event};

pub(super) type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// Elements are named without their prefix.
pub(super) enum Node<'a> {
    Start(&'a str, Tag<'a>),
    End(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    /// `name` has its prefix.
    pub(super) fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        let value = self.0.try_get_attribute(name).ok()??.value;
        Some(if value.contains('&') { unescape(&value).ok()?.into_owned().into() } else { value })
    }

    pub(super) fn number(&self, name: &str) -> Option<u32> {
        self.get(name)?.parse().ok()
    }

    pub(super) fn is_set(&self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }
}

/// Goes on while `visit` says so. `None` if the part is missing or damaged.
pub(super) fn walk(
    archive: &mut Archive<'_>,
    part: &str,
    mut visit: impl FnMut(Node<'_>) -> bool,
) -> Option<()> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name(part).ok()?));
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let goes_on = match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(tag) => visit(Node::Start(tag.local_name().as_ref(), Tag(&tag))),
            Event::End(tag) => visit(Node::End(tag.local_name().as_ref())),
            Event::Text(text) => visit(Node::Text(&text.xml10_content())),
            Event::CData(text) => visit(Node::Text(&text.xml10_content())),
            Event::GeneralRef(name) => match name.resolve_char_ref().ok()? {
                Some(c) => visit(Node::Text(c.encode_utf8(&mut [0; 4]))),
                None => visit(Node::Text(resolve_predefined_entity(&name.xml10_content())?)),
            },
            Event::Eof => false,
            _ => true,
        };
        if !goes_on {
            return Some(());
        }
    }
}
