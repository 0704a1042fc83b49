//! Long runs of numbers, which cross between threads as plain bytes.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::ops::Deref;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Samples(Arc<[f64]>);

impl From<Vec<f64>> for Samples {
    fn from(values: Vec<f64>) -> Self {
        Self(values.into())
    }
}

impl Deref for Samples {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

/// A gap equals a gap, so that an unchanged picture is not drawn again.
impl PartialEq for Samples {
    fn eq(&self, other: &Self) -> bool {
        self.iter().map(|value| value.to_bits()).eq(other.iter().map(|value| value.to_bits()))
    }
}

impl Serialize for Samples {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.iter().map(|value| value.to_le_bytes()).collect::<Vec<_>>().as_flattened())
    }
}

impl<'de> Deserialize<'de> for Samples {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = <&[u8]>::deserialize(deserializer)?;
        Ok(Self(bytes.as_chunks().0.iter().map(|&chunk| f64::from_le_bytes(chunk)).collect()))
    }
}
