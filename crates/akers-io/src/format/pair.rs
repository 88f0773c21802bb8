//! What may be written as a pair, such as `("M1", 2)`, or with named fields.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserializer;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeOwned, Error, MapAccess, SeqAccess, Visitor};

use super::quantity::Quantity;

/// Named fields whose first two are a name and a quantity.
pub(crate) trait Pair: DeserializeOwned {
    /// How it may be written, for messages.
    const FORMS: &str;

    fn short(name: String, quantity: Quantity) -> Self;

    /// A field that it needs and does not have, where its type cannot say so.
    fn missing(&self) -> Option<&'static str> {
        None
    }
}

pub(crate) fn either<'de, T: Pair, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    deserializer.deserialize_any(Either(PhantomData))
}

struct Either<T>(PhantomData<T>);

impl<'de, T: Pair> Visitor<'de> for Either<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::FORMS)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<T, A::Error> {
        let wrong_count = || Error::custom(format_args!("expected {}", T::FORMS));
        let name = parts.next_element()?.ok_or_else(wrong_count)?;
        let quantity = parts.next_element()?.ok_or_else(wrong_count)?;
        match parts.next_element::<Quantity>() {
            Ok(None) => Ok(T::short(name, quantity)),
            _ => Err(wrong_count()),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<T, A::Error> {
        let fields = T::deserialize(MapAccessDeserializer::new(fields))?;
        fields.missing().map_or(Ok(fields), |field| Err(Error::missing_field(field)))
    }
}
