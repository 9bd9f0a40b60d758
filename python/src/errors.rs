//! The library's errors and panics, as the package's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pyo3::import_exception;
use pyo3::prelude::*;
use unprune::Error;

import_exception!(unprune._errors, ArgumentError);
import_exception!(unprune._errors, HistoryError);
import_exception!(unprune._errors, InconsistentError);
import_exception!(unprune._errors, InternalError);
import_exception!(unprune._errors, LimitError);
import_exception!(unprune._errors, ReadError);
import_exception!(unprune._errors, StaleHandleError);
import_exception!(unprune._errors, StateError);
import_exception!(unprune._errors, ColumnError);
import_exception!(unprune._errors, UnknownVariableError);
import_exception!(unprune._errors, WeightError);

fn exception(error: Error) -> PyErr {
    let text = error.to_string();
    match error {
        Error::UnknownColumn { .. } | Error::UnusableColumn { .. } => ColumnError::new_err(text),
        Error::UnknownVariable => UnknownVariableError::new_err(text),
        Error::StaleHandle(_) | Error::UnknownLabel(_) => StaleHandleError::new_err(text),
        Error::Inconsistent => InconsistentError::new_err(text),
        Error::NothingToUndo | Error::NothingToRedo => HistoryError::new_err(text),
        Error::StaleBatch => StateError::new_err(text),
        Error::Interrupted | Error::CreepingBounds { .. } | Error::TooLarge { .. } => {
            LimitError::new_err(text)
        }
        Error::TooHeavy => {
            LimitError::new_err("G can weigh more than the 9.2e12 that `total_weight_var` holds")
        }
        Error::NotOpen(_) => ArgumentError::new_err("cannot branch on a fact that is not open"),
        _ => ArgumentError::new_err(text),
    }
}

pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(exception)
    }
}

/// Runs Python code from inside the library, whose hooks cannot return an error.
///
/// An exception unwinds to the nearest [`guarded`], as a silent panic. The library promises that a
/// panic in a hook leaves every store as it was.
pub fn call_back<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> T {
    Python::attach(call).unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

/// Gives an exception from [`call_back`] as itself, and a true panic as an `InternalError`.
pub fn guarded<T>(call: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|payload| {
        let payload = match payload.downcast::<PyErr>() {
            Ok(raised) => return Err(*raised),
            Err(payload) => payload,
        };
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let text = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(InternalError::new_err(format!("this is a bug in unprune: {text}")))
    })
}
