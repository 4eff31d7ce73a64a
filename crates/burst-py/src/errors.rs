//! From Rust's errors to Python's exceptions.

use burst_stream::{Advice, Report, StreamError};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::fmt::Display;

pyo3::import_exception!(burst_codes._errors, DecodeError);
pyo3::import_exception!(burst_codes._errors, EncodeError);

mod raised {
    pyo3::import_exception!(burst_codes._errors, StreamError);
}

/// The caller's mistake.
pub fn invalid(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub fn to_json(value: impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(&value).map_err(invalid)
}

/// The exception for a stream that did not pass. `data` is what was handed out.
pub fn stream_error(error: &StreamError, report: &Report, data: &[u8]) -> PyErr {
    let advice = match report.advice() {
        Some(Advice::Hexadecimal) => {
            "; the input seems to be hexadecimal text, so convert it to bytes first"
        }
        Some(_) => "; the error's report['advice'] says what may help",
        None => "",
    };
    match to_json(report) {
        Ok(report) => {
            raised::StreamError::new_err((format!("{error}{advice}"), report, data.to_vec()))
        }
        Err(error) => error,
    }
}
