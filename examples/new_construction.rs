//! A construction that is not in the paper, as a type: proved at a short length, and then measured.
//!
//! Construction 4 has a level for each burst size. This one lets a certified CRC take the sizes up
//! to four together, and adds a level for a whole lost byte.
//!
//! `cargo run --release --example new_construction`

use burst_codes::prelude::*;
use burst_lab::{Entry, Lab, check_laws};

type SlipsOrAByte = LevelIntersection<(Certified<UpTo<U4>>, Exact<U8>)>;
type FromThePaper = LevelIntersection<(Levenshtein, Exact<U3>, Exact<U4>, Exact<U8>)>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let lab = Lab::new();
    let proof = lab.verify(&SlipsOrAByte::build(10, &Params::new().with_degree(8))?)?;
    assert!(proof.is_ok());
    println!("at n = 10, all {} words of {} cosets are kept apart", proof.words(), proof.cosets());
    check_laws!(SlipsOrAByte)?;

    let entries =
        [Entry::of::<SlipsOrAByte>("slips or a byte"), Entry::of::<FromThePaper>("from the paper")];
    for row in lab.compare(&[512, 2048], 8, &entries)?.rows() {
        let ((bits, method), spent) =
            row.redundancy().zip(row.encoder_redundancy()).ok_or(row.note())?;
        println!(
            "n = {:4}  {:15}  {bits:5.1} bits ({method}), encoder {spent}",
            row.length(),
            row.name()
        );
    }
    Ok(())
}

#[test]
#[ignore = "slow tier"]
fn it_runs() {
    main().unwrap();
}
