//! The lab's request, from Python's arguments.

use crate::composition::Composition;
use crate::errors::invalid;
use crate::names::{self, AlphabetName};
use burst_lab::EncoderKind;
use pyo3::prelude::*;

#[pyclass(frozen, from_py_object, module = "burst_codes._native")]
#[derive(Clone, Debug)]
pub struct Request {
    pub asked: burst_lab::Request,
    /// How many threads its jobs should have, or 0 for all.
    pub threads: usize,
    pub encoder: EncoderKind,
}

#[pymethods]
impl Request {
    #[new]
    fn new(
        composition: Composition,
        lengths: (Option<usize>, Option<usize>),
        alphabet: AlphabetName,
        encoder: &str,
        unchecked: bool,
    ) -> PyResult<Self> {
        let asked = composition.request_in(names::alphabet(alphabet)?)?;
        let encoder = names::encoder(encoder)?;
        let asked = asked.with_encoder(encoder);
        let asked = match lengths {
            (Some(_), Some(_)) => return Err(invalid("give n or k, and not both")),
            (Some(n), None) => asked.with_length(n),
            (None, Some(k)) => asked.with_message_len(k),
            (None, None) => asked,
        };
        Ok(Self {
            asked: if unchecked { asked.unchecked() } else { asked },
            threads: composition.threads(),
            encoder,
        })
    }

    #[getter]
    fn name(&self) -> String {
        self.asked.label()
    }
}
