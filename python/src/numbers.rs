//! Python's numbers as whole millionths.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyString};
use unprune::io::WEIGHT_SCALE;
use unprune::{Sum, Value, Weight};

/// What is wrong with a number, to follow "which is".
pub type Fault = &'static str;

pub fn sum(number: &Bound<'_, PyAny>) -> Result<Sum, Fault> {
    let scale = Sum::from(WEIGHT_SCALE);
    if number.is_instance_of::<PyInt>() {
        return number.extract::<i64>().map(|it| Sum::from(it) * scale).map_err(|_| "too large");
    }
    // NumPy's strings would convert to a float.
    if number.is_instance_of::<PyString>() || number.is_instance_of::<PyBytes>() {
        return Err("text");
    }
    match number.extract::<f64>() {
        Ok(real) if real.is_infinite() => Err("infinite"),
        Ok(real) if real.abs() > i64::MAX as f64 => Err("too large"),
        // Scaling the fraction alone keeps every digit of a large number.
        Ok(real) if !real.is_nan() => {
            Ok(real.trunc() as Sum * scale + (real.fract() * WEIGHT_SCALE as f64).round() as Sum)
        }
        _ => Err("not a number"),
    }
}

pub fn value(number: &Bound<'_, PyAny>) -> Result<Value, Fault> {
    sum(number)?.try_into().map_err(|_| "too large")
}

pub fn weight(number: &Bound<'_, PyAny>) -> Result<Weight, Fault> {
    match sum(number)? {
        ..0 => Err("negative"),
        0 if number.lt(0).unwrap_or(false) => Err("negative"),
        millionths => millionths.try_into().map_err(|_| "too large"),
    }
}

/// Converts a `"weight"`, a `"value"` or a `"sum"`, or raises a `ValueError` with the [`Fault`].
#[pyfunction]
pub fn millionths(number: &Bound<'_, PyAny>, kind: &str) -> PyResult<Sum> {
    let converted = match kind {
        "weight" => weight(number).map(Sum::from),
        "value" => value(number).map(Sum::from),
        _ => sum(number),
    };
    converted.map_err(PyValueError::new_err)
}
