//! The zip archive of XML files that .xlsx and .ods both are.

use std::borrow::Cow;
use std::io::{BufReader, Cursor, Read};

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::fault::Fault;
use crate::model::limits::FILE_BYTES;

pub struct Package<'a> {
    archive: zip::ZipArchive<Cursor<&'a [u8]>>,
}

/// A step through an XML file. Names come without their prefixes.
pub enum Step<'a> {
    Open(&'a str, Attributes<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    /// Every value that has this name, under any prefix.
    pub fn all(self, name: &str) -> impl Iterator<Item = Cow<'a, str>> {
        let mut all = self.0.attributes();
        all.with_checks(false);
        let named = all
            .flatten()
            .filter(move |attribute| attribute.key.local_name().as_ref() == name);
        named.filter_map(|attribute| attribute.normalized_value(XmlVersion::Implicit1_0).ok())
    }

    pub fn text(self, name: &str) -> Option<Cow<'a, str>> {
        self.all(name).next()
    }

    pub fn number<T: std::str::FromStr>(self, name: &str) -> Option<T> {
        self.text(name)?.trim().parse().ok()
    }

    pub fn is_true(self, name: &str) -> bool {
        matches!(self.text(name).as_deref(), Some("1" | "true"))
    }
}

impl<'a> Package<'a> {
    /// The sizes that an archive states can be false, so its members are really unpacked.
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
        let mut room = FILE_BYTES;
        for index in 0..archive.len() {
            let member = archive.by_index(index)?;
            let size = std::io::copy(&mut member.take(room + 1), &mut std::io::sink())?;
            room = room.checked_sub(size).ok_or(Fault::TooLarge)?;
        }
        Ok(Self { archive })
    }

    /// Programs differ in the case of the names, and in the direction of the slashes.
    fn index_of(&self, path: &str) -> Option<usize> {
        self.archive.index_for_name(path).or_else(|| {
            let is_named = |&index: &usize| {
                let name = self.archive.name_for_index(index).and_then(Result::ok);
                name.is_some_and(|name| name.replace('\\', "/").eq_ignore_ascii_case(path))
            };
            (0..self.archive.len()).find(is_named)
        })
    }

    pub fn has(&self, path: &str) -> bool {
        self.index_of(path).is_some()
    }

    pub fn walk(&mut self, path: &str, mut visit: impl FnMut(Step)) -> Result<(), Fault> {
        let missing = || Fault::damaged(format!("it has no {path}"));
        let index = self.index_of(path).ok_or_else(missing)?;
        let mut reader = Reader::from_reader(BufReader::new(self.archive.by_index(index)?));
        let mut buffer = Vec::new();
        let mut depth = 0usize;
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer)? {
                Event::Start(tag) => {
                    depth += 1;
                    visit(Step::Open(tag.local_name().as_ref(), Attributes(&tag)));
                }
                Event::Empty(tag) => {
                    visit(Step::Open(tag.local_name().as_ref(), Attributes(&tag)));
                    visit(Step::Close(tag.local_name().as_ref()));
                }
                Event::End(tag) => {
                    depth = depth.saturating_sub(1);
                    visit(Step::Close(tag.local_name().as_ref()));
                }
                Event::Text(text) => visit(Step::Text(&text)),
                Event::CData(text) => visit(Step::Text(&text)),
                Event::GeneralRef(name) => match name.resolve_char_ref()? {
                    Some(character) => visit(Step::Text(&character.to_string())),
                    None => visit(Step::Text(resolve_xml_entity(&name).unwrap_or("?"))),
                },
                Event::Eof if depth == 0 => return Ok(()),
                Event::Eof => return Err(Fault::damaged(format!("{path} is cut short"))),
                _ => {}
            }
        }
    }
}
