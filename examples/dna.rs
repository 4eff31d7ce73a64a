//! Levels {2, 4, 6} at two bits a base: a strand that survives up to three lost or added bases in a
//! row.
//!
//! `cargo run --release --example dna`

use burst_codes::prelude::*;

type UpToThreeBases = LevelIntersection<(Exact<U2>, Exact<U4>, Exact<U6>)>;

const BASES: [char; 4] = ['A', 'C', 'G', 'T'];

fn to_strand(word: &Bits) -> String {
    word.chunks(2).map(|pair| BASES[2 * usize::from(pair[0]) + usize::from(pair[1])]).collect()
}

fn to_word(strand: &str) -> Word {
    let values = strand.chars().filter_map(|base| BASES.iter().position(|&known| known == base));
    values.flat_map(|value| [value >= 2, value % 2 == 1]).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let code = Code::<UpToThreeBases>::new(2 * 200)?;
    let mut message = Word::from_slice(b"Synthesis skips a base now and then.");
    message.resize(code.message_len(), false);
    let strand = to_strand(&code.encode(&message)?);
    println!("{strand}\n{} bases carry {} bits", strand.len(), code.message_len());

    let mut reads = 0;
    for (start, added) in
        (0..=strand.len()).flat_map(|start| ["T", "GA", "CCA"].map(|added| (start, added)))
    {
        let (before, after) = strand.split_at(start);
        let shorter = after.get(added.len()..).map(|rest| format!("{before}{rest}"));
        for read in shorter.into_iter().chain([format!("{before}{added}{after}")]) {
            assert_eq!(code.decode(&to_word(&read))?.message(), message);
            reads += 1;
        }
    }
    println!("all {reads} reads with 1 to 3 bases lost or added gave the message back");
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
