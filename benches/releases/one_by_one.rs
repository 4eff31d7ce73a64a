//! What stands in for the module `batches` in a release that has no batches.

use burst_codes::kernels;
use burst_codes::prelude::*;

pub fn encode(code: &impl Codec, messages: &[&Bits], words: &mut Word) {
    let mut word = Word::new();
    let mut scratch = Scratch::new();
    for message in messages {
        code.encode_into(message, &mut word, &mut scratch).unwrap();
        kernels::append(words, &word);
    }
}

pub fn decode(code: &impl Codec, received: &[&Bits], messages: &mut Word) {
    let mut decoded = Decoded::default();
    let mut scratch = Scratch::new();
    for word in received {
        code.decode_into(word, &mut decoded, &mut scratch).unwrap();
        kernels::append(messages, decoded.message());
    }
}
