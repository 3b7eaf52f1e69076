//! JSON values read strictly: numbers as written, and containers of bounded size.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::quoted;
use crate::model::limits::QUALITIES;
use crate::model::{Number, Side};

/// Stands for `Infinity`, which is no JSON. It is as long, so that messages keep their columns.
const INFINITY: &str = "1e999999";

/// Replaces `Infinity`, as Python writes an unlimited value, wherever it is outside a string.
pub fn without_infinity(text: &str) -> Cow<'_, str> {
    if !text.contains("Infinity") {
        return text.into();
    }
    let mut replaced = String::with_capacity(text.len());
    let mut is_string = false;
    for part in text.split_inclusive('"') {
        replaced += &if is_string {
            part.into()
        } else {
            part.replace("Infinity", INFINITY)
        };
        let backslashes = part
            .bytes()
            .rev()
            .skip(1)
            .take_while(|&byte| byte == b'\\')
            .count();
        is_string = !is_string || backslashes % 2 == 1;
    }
    replaced.into()
}

fn number<E: de::Error>(text: &str) -> Result<Number, E> {
    if text.starts_with('"') {
        Err(E::custom("expected a number, found text in quotes"))
    } else if text.trim_start_matches('-') == INFINITY {
        Err(E::custom(
            "this value cannot be infinite, or not with this sign",
        ))
    } else {
        text.parse().map_err(E::custom)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        number(<&RawValue>::deserialize(deserializer)?.get())
    }
}

/// A limit that `null` lifts, as does the infinity on its own side.
#[derive(Default)]
pub struct Liftable<const IS_UPPER: bool>(pub Option<Number>);

pub type Ceiling = Liftable<true>;
pub type Floor = Liftable<false>;

impl<'de, const IS_UPPER: bool> Deserialize<'de> for Liftable<IS_UPPER> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get();
        let is_lifted =
            text == "null" || text.strip_prefix(if IS_UPPER { "" } else { "-" }) == Some(INFINITY);
        Ok(Self(if is_lifted { None } else { Some(number(text)?) }))
    }
}

/// An array that stops being read at `MAX` entries.
pub struct List<T, const MAX: usize>(pub Vec<T>);

/// An object's entries in file order: at most `MAX`, and no key twice.
pub struct Entries<T, const MAX: usize>(pub Vec<(String, T)>);

impl Entries<Number, QUALITIES> {
    pub fn values(&self) -> impl Iterator<Item = (&str, Number)> {
        self.0.iter().map(|(name, value)| (name.as_str(), *value))
    }
}

/// An output's limits by the names of their qualities. `None` is a lifted one.
pub fn limits_of<'a>(
    lower: &'a Option<Entries<Floor, QUALITIES>>,
    upper: &'a Option<Entries<Ceiling, QUALITIES>>,
) -> impl Iterator<Item = (&'a str, Side, Option<Number>)> {
    let lower = lower.iter().flat_map(|entries| &entries.0);
    let lower = lower.map(|(name, limit)| (name.as_str(), Side::Lower, limit.0));
    let upper = upper.iter().flat_map(|entries| &entries.0);
    lower.chain(upper.map(|(name, limit)| (name.as_str(), Side::Upper, limit.0)))
}

struct Reader<T>(PhantomData<T>);

fn too_many<E: de::Error>(limit: usize) -> E {
    E::custom(format!("too many entries: the limit here is {limit}"))
}

impl<'de, T: Deserialize<'de>, const MAX: usize> Deserialize<'de> for List<T, MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Reader::<Self>(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>, const MAX: usize> Visitor<'de> for Reader<List<T, MAX>> {
    type Value = List<T, MAX>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let mut list = Vec::new();
        while let Some(entry) = access.next_element()? {
            if list.len() == MAX {
                return Err(too_many(MAX));
            }
            list.push(entry);
        }
        Ok(List(list))
    }
}

impl<'de, T: Deserialize<'de>, const MAX: usize> Deserialize<'de> for Entries<T, MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Reader::<Self>(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>, const MAX: usize> Visitor<'de> for Reader<Entries<T, MAX>> {
    type Value = Entries<T, MAX>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object of names and numbers")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let mut entries: Vec<(String, T)> = Vec::new();
        while let Some(entry) = access.next_entry()? {
            if entries.len() == MAX {
                return Err(too_many(MAX));
            }
            entries.push(entry);
        }
        // There can be a million of these lists, and spare room would be most of their size.
        entries.shrink_to_fit();
        let mut seen = HashSet::new();
        match entries.iter().find(|(key, _)| !seen.insert(key)) {
            Some((key, _)) => Err(de::Error::custom(format!(
                "the key {} appears twice",
                quoted(key)
            ))),
            None => Ok(Entries(entries)),
        }
    }
}
