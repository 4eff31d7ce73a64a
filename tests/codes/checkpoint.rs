//! A search can be ended from its checkpoint, which changes nothing else.

use burst_codes::prelude::*;
use burst_codes::{Alphabet, Independent, Likeliest, RandomChannel, SearchSettings, Tree};
use std::cell::Cell;

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}

fn count_call() {
    CALLS.set(CALLS.get() + 1);
}

#[test]
fn a_search_passes_its_checkpoint_at_each_symbol() {
    const BASES: usize = 300;
    let code = Code::<Aligned<Tree<U22>, U2>>::new(2 * BASES).unwrap();
    let channel = Independent::typical(Alphabet::Dna);
    let rng = &mut seeded_rng(1);
    let sent = code.encode(&random_word(code.message_len(), rng)).unwrap();
    let reads = [(); 5].map(|()| channel.damage(&sent, rng));

    for decoder in [code.likeliest(&channel), Likeliest::uncoded(2 * BASES, &channel)] {
        let decoder = decoder.unwrap();
        let expected = decoder.list(&reads, 1).unwrap();
        let decoder = decoder.with_settings(SearchSettings::new().with_checkpoint(count_call));
        CALLS.set(0);
        assert_eq!(decoder.list(&reads, 1).unwrap(), expected);
        assert!(CALLS.get() >= BASES, "{}", CALLS.get());
    }
}

#[test]
fn a_checkpoint_is_no_part_of_the_text_that_names_a_job() {
    assert_eq!(
        format!("{:?}", SearchSettings::new().with_checkpoint(count_call)),
        "SearchSettings { doubt: 0.001, effort: 8192, trusts_channel: false }"
    );
}
