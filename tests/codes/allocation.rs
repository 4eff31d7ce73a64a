//! Once the buffers are warm, a block allocates nothing.

use crate::common::*;
use burst_codes::prelude::*;

#[test]
fn warm_buffers_are_reused() {
    let codes = [
        "Vt",
        "Exact(4)",
        "Exact(64)",
        "Cheng2(3)",
        "Cheng3(3)",
        "AtMost(8)",
        "NonConsecutive(4)",
        "Crc(model: Window, b: 32)",
        "Aligned(ExactSymbols(4), 8)",
        "OverAlphabet(ExactSymbols(3), 3)",
    ];
    for text in codes {
        let (code, rng) = (code(text, 4096), &mut seeded_rng(5));
        let block = |_| {
            let message = random_word(code.message_len(), rng);
            (code.channel().transmit(&code.encode(&message).unwrap(), rng).unwrap(), message)
        };
        let blocks: Vec<(Word, Word)> = (0..400).map(block).collect();
        let (mut sent, mut decoded, mut scratch) =
            (Word::new(), Decoded::default(), Scratch::new());
        let mut run = |blocks: &[(Word, Word)]| {
            for (received, message) in blocks {
                code.encode_into(message, &mut sent, &mut scratch).unwrap();
                code.decode_into(received, &mut decoded, &mut scratch).unwrap();
            }
        };
        run(&blocks[..200]);
        assert_eq!(allocation_counter::measure(|| run(&blocks[200..])).count_total, 0, "{text}");

        let (received, messages): (Vec<&Bits>, Vec<&Bits>) =
            blocks.iter().map(|(received, message)| (&received[..], &message[..])).unzip();
        let mut run_batch = |half: usize| {
            let own = 200 * half..200 * (half + 1);
            sent.clear();
            code.encode_batch(&messages[own.clone()], &mut sent, &mut scratch).unwrap();
            code.decode_batch(&received[own], &mut sent, &mut scratch).unwrap();
        };
        run_batch(0);
        assert_eq!(allocation_counter::measure(|| run_batch(1)).count_total, 0, "{text}");
    }
}
