//! Many words at a time.

use burst_codes::prelude::*;

pub fn encode(code: &impl Codec, messages: &[&Bits], words: &mut Word) {
    code.encode_batch(messages, words, &mut Scratch::new()).unwrap();
}

pub fn decode(code: &impl Codec, received: &[&Bits], messages: &mut Word) {
    code.decode_batch(received, messages, &mut Scratch::new()).unwrap();
}
