//! The native half of the Python package. It passes packed bits and JSON, and holds no algorithms.
//! The modules in `python/` turn those into arrays and results.

#![cfg(feature = "python")]

mod best_codes;
mod checksum;
mod composition;
mod errors;
mod family;
mod lab;
mod left_out;
mod names;
mod overlap;
mod pool_reading;
mod pools;
mod reads;
mod request;
mod running;
mod search;
mod streams;
mod word_list;
mod words;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use crate::{
        best_codes::{bounds, search},
        composition::Composition,
        family::Family,
        lab::{compare, count, merge, simulate_part, sweep_part, verify_part},
        overlap::overlap,
        pool_reading::{read_pool, read_strands},
        pools::{Pool, load_pool, orient, sequence, sequence_pairs},
        reads::{likeliest, replay},
        request::Request,
        streams::{Receiver, Sender, recover},
        word_list::{codeword_decoder, read_words, word_list},
        words::{Codec, Packet, alphabet_size, format, parse, symbol_bits, symbols},
    };
}
