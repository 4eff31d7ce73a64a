//! A spec, or a composition that has Python checksums in it.

use crate::checksum::{Checksum, Function};
use crate::errors::invalid;
use crate::names;
use burst_codes::{
    Alphabet, AlphabetSize, ArrayInterleaver, BoundedDeletionCode, BuildError, BurstCode, Bursts,
    Dyn, Family, Interleaved, Model, NamedCode, Params, RunLimited, Searched, SearchedWindow,
    SingleDeletionCode, Spec, WithoutRivals, WordList,
};
use burst_lab::{Request, parse_spec};
use pyo3::prelude::*;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Debug)]
enum Node {
    Spec(Spec),
    /// With the model, the size and the number of the bursts that it claims.
    Checksum(Arc<Function>, (Model, usize, usize)),
    /// With its run limit, unless that is the default.
    RunLimited(Box<Node>, Option<usize>),
    Interleaved(Box<[Node; 2]>, usize),
    WithoutRivals(Box<Node>),
    /// With the size of its alphabet. The request adds the wrapper, as it does for any alphabet.
    OverAlphabet(Box<Node>, usize),
    List(WordList),
}

impl Node {
    fn whole(&self, length: usize, params: &Params) -> Result<Box<dyn BurstCode>, BuildError> {
        let alphabet_size = params.alphabet_size()?;
        Ok(match self {
            Self::Spec(spec) => spec.build(length, params)?,
            Self::Checksum(function, (model, size, count)) => {
                let bursts = Bursts::new(*model, alphabet_size.bits_for(*size))?
                    .times(*count)?
                    .over(alphabet_size)?;
                Box::new(Searched::with_channel(
                    Checksum::new(function.clone(), length, alphabet_size)?,
                    bursts,
                )?)
            }
            Self::WithoutRivals(inner) => {
                Box::new(WithoutRivals::from_fn(length, params, |length, params| {
                    inner.whole(length, params)
                })?)
            }
            Self::OverAlphabet(inner, _) => inner.whole(length, params)?,
            // A list by itself becomes a request of its own, and does not come here.
            Self::List(_) => {
                return Err(BuildError::Invalid(
                    "a WordList cannot be part of another code".into(),
                ));
            }
            // One locating row is a code by itself.
            Self::RunLimited(..) => Self::Interleaved(Box::new([self.clone(), self.clone()]), 1)
                .whole(length, params)?,
            Self::Interleaved(rows, burst) => Box::new(Interleaved::<_, _, Dyn>::from_fn(
                length,
                &params.clone().with_burst(*burst),
                ArrayInterleaver,
                |length, params| rows[0].locating(length, params),
                |length, params| rows[1].bounded(length, params),
            )?),
        })
    }

    fn locating(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn SingleDeletionCode>, BuildError> {
        Ok(match self {
            Self::Spec(spec) => spec.build_locating(length, params)?,
            Self::Checksum(function, _) => Box::new(Searched::with_channel(
                Checksum::row(function.clone(), length, params)?,
                Bursts::in_alphabet(
                    Alphabet::of_size(params.alphabet_size()?),
                    Model::Exact,
                    1,
                    1,
                )?,
            )?),
            Self::RunLimited(inner, limit) => {
                let params = limit.iter().copied().fold(params.clone(), Params::with_run_limit);
                Box::new(RunLimited::<_>::around(inner.locating(length, &params)?, &params)?)
            }
            Self::OverAlphabet(..) => {
                return Err(BuildError::Invalid(
                    "OverAlphabet goes around the whole code, and cannot be a row".into(),
                ));
            }
            _ => return Err(BuildError::Invalid(format!("{self} cannot be a row"))),
        })
    }

    fn bounded(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn BoundedDeletionCode>, BuildError> {
        Ok(match self {
            Self::Spec(spec) => spec.build_bounded(length, params)?,
            Self::Checksum(function, _) => {
                let window = params.window().ok_or(BuildError::Missing("the window P"))?;
                Box::new(SearchedWindow::with_window(
                    Checksum::row(function.clone(), length, params)?,
                    window,
                ))
            }
            _ => Box::new(self.locating(length, params)?),
        })
    }

    /// The size that the outermost `OverAlphabet` names.
    fn alphabet_size(&self) -> Option<usize> {
        match self {
            Self::Spec(spec) => spec.stated_alphabet_size(),
            Self::OverAlphabet(_, q) => Some(*q),
            Self::List(list) => Some(list.alphabet_size().q()),
            Self::WithoutRivals(inner) => inner.alphabet_size(),
            Self::Checksum(..) | Self::RunLimited(..) | Self::Interleaved(..) => None,
        }
    }

    fn calls_python(&self) -> bool {
        match self {
            Self::Spec(_) | Self::List(_) => false,
            Self::Checksum(..) => true,
            Self::RunLimited(inner, _)
            | Self::WithoutRivals(inner)
            | Self::OverAlphabet(inner, _) => inner.calls_python(),
            Self::Interleaved(rows, _) => rows.iter().any(Self::calls_python),
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Spec(spec) => f.write_str(&Request::new(spec.clone()).label()),
            Self::Checksum(function, _) => f.write_str(&function.name),
            Self::RunLimited(inner, _) => write!(f, "RunLimited<{inner}>"),
            Self::WithoutRivals(inner) => write!(f, "WithoutRivals<{inner}>"),
            Self::OverAlphabet(inner, _) => inner.fmt(f),
            Self::List(list) => f.write_str(&list.name()),
            Self::Interleaved(rows, burst) => {
                write!(f, "Interleaved<{}, {}, U{burst}>", rows[0], rows[1])
            }
        }
    }
}

/// A family at any length.
#[pyclass(frozen, from_py_object, module = "burst_codes._native")]
#[derive(Clone, Debug)]
pub struct Composition {
    node: Node,
    /// The length in bits that its text gave.
    length: Option<usize>,
}

impl From<Node> for Composition {
    fn from(node: Node) -> Self {
        Self { node, length: None }
    }
}

impl From<WordList> for Composition {
    fn from(list: WordList) -> Self {
        Node::List(list).into()
    }
}

#[pymethods]
impl Composition {
    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        let (spec, length) =
            parse_spec(text).map_err(|error| match NamedCode::find(text.trim()) {
                Some(code) => {
                    let example = ron::to_string(&code.spec(Model::AtMost, 4)).unwrap_or_default();
                    invalid(format_args!(
                        "'{text}' is a name and no whole spec; write it as '{example}' or the like"
                    ))
                }
                None if Path::new(text).is_file() => {
                    invalid(format_args!("to read the file '{text}', pass it as a pathlib.Path"))
                }
                None => invalid(format_args!("the spec is wrong at {error}")),
            })?;
        Ok(Self { node: Node::Spec(spec), length })
    }

    #[staticmethod]
    fn checksum(
        name: String,
        moduli: Py<PyAny>,
        residues: Py<PyAny>,
        model: &str,
        b: usize,
        t: usize,
    ) -> PyResult<Self> {
        Ok(Node::Checksum(
            Arc::new(Function { name, moduli, residues }),
            (names::model(model)?, b, t),
        )
        .into())
    }

    fn run_limited(&self, limit: Option<usize>) -> Self {
        Node::RunLimited(Box::new(self.node.clone()), limit).into()
    }

    fn interleaved(&self, rest: Self, b: usize) -> Self {
        Node::Interleaved(Box::new([self.node.clone(), rest.node]), b).into()
    }

    fn without_rivals(&self) -> Self {
        let node = match self.node.clone() {
            Node::Spec(spec) => Node::Spec(Spec::WithoutRivals(spec.into())),
            own => Node::WithoutRivals(own.into()),
        };
        Self { node, length: self.length }
    }

    fn over_alphabet(&self, q: usize) -> PyResult<Self> {
        AlphabetSize::new(q).map_err(invalid)?;
        if let Some(own) = self.node.alphabet_size().filter(|&own| own != q) {
            return Err(other_alphabet(own, q));
        }
        let node = match self.node.clone() {
            Node::Spec(spec) => Node::Spec(Spec::OverAlphabet(spec.into(), q)),
            own => Node::OverAlphabet(own.into(), q),
        };
        Ok(Self { node, length: self.length })
    }

    /// The size of the alphabet that it names, if it does.
    #[getter]
    fn alphabet_size(&self) -> Option<usize> {
        self.node.alphabet_size()
    }

    /// A warning for each setting that has no effect.
    #[getter]
    fn warnings(&self) -> Vec<String> {
        let warning = |(name, reason)| format!("the setting `{name}` has no effect: {reason}");
        self.request().ignored_settings().into_iter().map(warning).collect()
    }

    #[getter]
    fn name(&self) -> String {
        self.node.to_string()
    }
}

fn other_alphabet(own: usize, asked: usize) -> PyErr {
    invalid(format_args!("the spec is over an alphabet of {own} symbols, and not of {asked}"))
}

impl Composition {
    /// The alphabet that it names, or else bits.
    pub fn own_alphabet(&self) -> PyResult<Alphabet> {
        let Some(q) = self.node.alphabet_size() else { return Ok(Alphabet::Bits) };
        AlphabetSize::new(q).map(Alphabet::of_size).map_err(invalid)
    }

    /// The request for words in `alphabet`. That must be any alphabet that it names, or words would
    /// be read in another alphabet than the code's.
    pub fn request_in(&self, alphabet: Alphabet) -> PyResult<Request> {
        let asked = alphabet.size().q();
        if let Some(own) = self.node.alphabet_size().filter(|&own| own != asked) {
            return Err(other_alphabet(own, asked));
        }
        Ok(self.request().with_alphabet(alphabet))
    }

    fn request(&self) -> Request {
        let request = match self.node.clone() {
            Node::Spec(spec) => Request::new(spec),
            Node::List(list) => Request::from_list(list),
            node => {
                Request::from_fn(&self.name(), move |length, params| node.whole(length, params))
            }
        };
        request.or_bits(self.length)
    }

    /// How many threads a job should have, or 0 for all. Several would only fight over the GIL.
    pub fn threads(&self) -> usize {
        self.node.calls_python().into()
    }
}
