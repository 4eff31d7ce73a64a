//! The arguments that Python gives by name. The names are the command's.

use crate::errors::invalid;
use burst_codes::{Alphabet, AlphabetSize, Model};
use burst_lab::EncoderKind;
use burst_stream::{BitOrder, Wire};
use pyo3::{FromPyObject, PyResult};

fn one_of<T: Copy>(what: &str, name: &str, known: &[(&str, T)]) -> PyResult<T> {
    let found = known.iter().find(|(own, _)| own.eq_ignore_ascii_case(&name.replace('_', "-")));
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<String> = known.iter().map(|(own, _)| format!("'{own}'")).collect();
        invalid(format_args!("{what} is '{name}', but must be one of {}", names.join(", ")))
    })
}

/// An alphabet as Python gives it.
#[derive(Clone, Debug, FromPyObject)]
pub enum AlphabetName {
    Size(usize),
    Name(String),
}

pub fn alphabet(given: AlphabetName) -> PyResult<Alphabet> {
    let name = match given {
        AlphabetName::Size(q) => {
            return AlphabetSize::new(q).map(Alphabet::of_size).map_err(invalid);
        }
        AlphabetName::Name(name) => name,
    };
    let known = [
        ("bits", Alphabet::Bits),
        ("dna", Alphabet::Dna),
        ("hex", Alphabet::Hex),
        ("bytes", Alphabet::Bytes),
    ];
    one_of("the alphabet", &name, &known).map_err(|_| {
        let names = known.map(|(own, _)| format!("'{own}'")).join(", ");
        invalid(format_args!(
            "the alphabet is '{name}', but must be one of {names}, or an int from 2 to 256"
        ))
    })
}

pub fn model(name: &str) -> PyResult<Model> {
    let known = [
        ("exact", Model::Exact),
        ("at-most", Model::AtMost),
        ("non-consecutive", Model::NonConsecutive),
        ("any-edit", Model::Window),
    ];
    one_of("the model", name, &known)
}

pub fn wire(name: &str) -> PyResult<Wire> {
    one_of(
        "the wire form",
        name,
        &[("binary", Wire::Binary), ("escaped", Wire::Escaped), ("text", Wire::Text)],
    )
}

pub fn bit_order(name: &str) -> PyResult<BitOrder> {
    one_of("the bit order", name, &[("msb", BitOrder::Msb), ("lsb", BitOrder::Lsb)])
}

pub fn encoder(name: &str) -> PyResult<EncoderKind> {
    let known = [
        ("fast", EncoderKind::Fast),
        ("optimal", EncoderKind::Optimal),
        ("matched", EncoderKind::Matched),
    ];
    one_of("the encoder", name, &known).map_err(|_| {
        invalid(format_args!("the encoder is '{name}', but must be 'fast', 'optimal' or 'matched'"))
    })
}

/// Which way the bursts of a channel go.
#[derive(Clone, Copy)]
pub enum Direction {
    Both,
    Deletions,
    Insertions,
}

pub fn direction(name: &str) -> PyResult<Direction> {
    let known = [
        ("both", Direction::Both),
        ("deletions", Direction::Deletions),
        ("insertions", Direction::Insertions),
    ];
    one_of("the direction", name, &known)
}
