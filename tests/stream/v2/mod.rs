//! Version 2.

mod advice;
mod damage;
mod forged;
mod format;
pub mod lines;
mod live;
mod losses;
mod rebuilding;
mod repeated_stretches;
mod repeats;
mod simulator;
mod spec;
mod wires;
mod writers;

use crate::*;
use burst_stream::{Fault, LinkErrors, Protection};

const MIB: usize = 1 << 20;

/// At 5%, least significant bit first.
fn stream_of(file: &[u8]) -> Vec<u8> {
    stream_with(Protection::new(0.05), file)
}

fn stream_with(protection: Protection, file: &[u8]) -> Vec<u8> {
    let encoder = Encoder::with_protection(protection.with_bit_order(BitOrder::Lsb));
    encoder.unwrap().encode_all(file).unwrap()
}

/// `stream` after one error in `spacing` bytes, on average.
fn through(stream: &[u8], spacing: f64, errors: LinkErrors, seed: u64) -> Vec<u8> {
    let mut link = Corruptor::at_rate(1.0 / spacing, errors, BitOrder::Lsb, seed).unwrap();
    let mut damaged = Vec::new();
    link.push(stream, &mut damaged).unwrap();
    link.finish(&mut damaged).unwrap();
    damaged
}

fn slips() -> LinkErrors {
    LinkErrors::bursts(Bursts::new(Model::AtMost, 8).unwrap())
}

fn without(stream: &[u8], hole: std::ops::Range<usize>) -> Vec<u8> {
    [&stream[..hole.start], &stream[hole.end..]].concat()
}

#[track_caller]
fn comes_back(stream: &[u8], file: &[u8]) -> Report {
    let (back, outcome, report) = salvage(Decoder::new(), stream, 1 << 20);
    assert_eq!(outcome, Ok(()), "{report}");
    assert!(back == file && report.is_file_whole());
    report
}

/// Checks that `written` is the file, with zeros in just the ranges that `report` calls lost.
#[track_caller]
fn is_honest(written: &[u8], file: &[u8], report: &Report) {
    let mut expected = file.to_vec();
    for fault in report.faults() {
        match fault {
            Fault::Lost(bytes) => expected[bytes.start as usize..bytes.end as usize].fill(0),
            Fault::LostFrom(start) => expected.truncate(*start as usize),
            Fault::Unchecked(bytes) => {
                let bytes = bytes.start as usize..bytes.end as usize;
                expected[bytes.clone()].copy_from_slice(&written[bytes]);
            }
            _ => {}
        }
    }
    assert!(written == expected, "{report:?}");
}
