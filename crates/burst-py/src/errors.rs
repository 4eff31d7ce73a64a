//! From Rust's errors to Python's exceptions.

use burst_stream::{Report, StreamError};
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

/// Passes a stream whose file is whole, whatever noise it had. `data` is what was handed out.
pub fn judge(error: &StreamError, report: &Report, data: &[u8]) -> PyResult<()> {
    if matches!(error, StreamError::Damaged(_))
        && report.is_file_whole()
        && report.other_stream().is_none()
    {
        return Ok(());
    }
    let advice =
        report.advice().map_or("", |_| "; the error's report['advice'] says what may help");
    Err(raised::StreamError::new_err((format!("{error}{advice}"), to_json(report)?, data.to_vec())))
}
