//! From Rust's errors to Python's exceptions.

use burst_stream::{Advice, Fault, Report, StreamError};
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

/// The most events that a message names. A log may have many restarts, and the report has them all.
const MOST_EVENTS: usize = 8;

/// What happened to a live stream that has no hole, and lacks only starts or ends of its sender's
/// runs. Such a stream does not pass, but nothing shows that it is damaged.
fn interruption(report: &Report) -> Option<String> {
    if !report.is_live() || report.is_file_whole() {
        return None;
    }
    let mut events = Vec::new();
    let mut run_start = 0;
    for fault in report.faults() {
        match fault {
            Fault::Stray(_) | Fault::Misplaced(_) => {}
            Fault::Lost(bytes) if bytes.start == run_start => {
                events.push(format!("it was joined late, so {fault}"));
            }
            Fault::Restart(byte) => {
                run_start = *byte;
                events.push(fault.to_string());
            }
            Fault::LostFrom(byte) => events.push(format!(
                "it breaks off after byte {byte}, as when its link is cut or its sender restarts"
            )),
            _ => return None,
        }
    }

    if events.len() > MOST_EVENTS {
        let more = events.len() - MOST_EVENTS;
        events.truncate(MOST_EVENTS);
        events.push(format!("and {more} more"));
    }
    Some(format!(
        "no hole was found in the live stream, but it is not whole: {}",
        events.join("; ")
    ))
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
    let symptom = report.symptom().map_or_else(String::new, |symptom| format!("; {symptom}"));
    let message = match (error, interruption(report)) {
        (StreamError::Damaged(_), Some(interruption)) => format!("{interruption}{symptom}{advice}"),
        _ => format!("{error}{symptom}{advice}"),
    };
    match to_json(report) {
        Ok(report) => raised::StreamError::new_err((message, report, data.to_vec())),
        Err(error) => error,
    }
}
