//! Numbers as the bytes that NumPy reads and writes.

use pmedian::Point;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// Becomes a `bytearray`, so that the array made of it can be written to.
pub(crate) struct Array(Vec<[u8; 8]>);

impl Array {
    pub(crate) fn of_floats(values: impl IntoIterator<Item = f64>) -> Self {
        Self(values.into_iter().map(f64::to_le_bytes).collect())
    }

    pub(crate) fn of_indices(values: impl IntoIterator<Item = usize>) -> Self {
        Self(values.into_iter().map(|value| (value as u64).to_le_bytes()).collect())
    }
}

impl<'py> IntoPyObject<'py> for Array {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Self::Error> {
        Ok(PyByteArray::new(py, self.0.as_flattened()))
    }
}

#[inline]
pub(crate) fn item(bytes: &[u8], index: usize) -> [u8; 8] {
    bytes.as_chunks().0[index]
}

#[inline]
pub(crate) fn point(pairs: &[u8], row: usize) -> Point {
    let [x, y] = [0, 1].map(|axis| f64::from_le_bytes(item(pairs, 2 * row + axis)));
    Point::new(x, y)
}

pub(crate) fn points(pairs: &[u8]) -> Vec<Point> {
    (0..pairs.len() / 16).map(|row| point(pairs, row)).collect()
}
