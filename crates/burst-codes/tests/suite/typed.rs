//! Checks that are compiled anew for each type. The quick tier has a few types, and `many_types.rs` the rest.

use crate::common::*;
use burst_codes::CodeSpec;
use burst_codes::prelude::*;

pub fn same_words<F: BurstCode + Build>(text: &str, rust_type: &str) {
    let (fixed, boxed) = (Code::<F>::new(777).unwrap(), code(text, 777));
    assert_eq!(spec(text).to_string(), rust_type);
    for message in awkward_messages(fixed.message_len()) {
        assert_eq!(fixed.encode(&message), boxed.encode(&message), "{text}");
    }
    let described = CodeSpec::new(777, spec(text)).unwrap();
    assert_eq!(ron::from_str::<CodeSpec>(&ron::to_string(&described).unwrap()).unwrap(), described);
    assert_eq!(
        serde_json::from_str::<CodeSpec>(&serde_json::to_string(&described).unwrap()).unwrap(),
        described
    );
}

/// The type that a spec prints is one that compiles, and it gives the same codewords.
macro_rules! mirrors {
    ($($text:literal => $alias:ty, $printed:ty;)*) => {$(
        let printed = stringify!($printed).split_whitespace().collect::<String>().replace(',', ", ");
        same_words::<$alias>($text, &printed);
        same_words::<$printed>($text, &printed);
    )*};
}
pub(crate) use mirrors;

pub fn is_shortest<F: BurstCode + Build>() {
    let room = (0..by_tier(240, 800))
        .map(|length| Code::<F>::new(length).map_or(0, |code| code.message_len()));
    let room: Vec<usize> = room.collect();
    for bits in [1, 16].into_iter().chain((40..by_tier(41, 500)).step_by(37)) {
        let code = Code::<F>::for_message(bits).unwrap();
        let shortest = room.iter().position(|&room| room >= bits);
        assert_eq!((code.message_len(), Some(code.length())), (bits, shortest));
        let (message, rng) = (random_word(bits, &mut seeded_rng(1)), &mut seeded_rng(2));
        let received = code.channel().transmit(&code.encode(&message).unwrap(), rng).unwrap();
        assert_eq!(code.decode(&received).unwrap().message(), message);
    }
}
