//! Levels {8, 16}: a packet that survives the loss of any byte, or any two in a row.
//!
//! `cargo run --release --example dropped_bytes`

use burst_codes::prelude::*;

type OneOrTwoBytes = LevelIntersection<(Exact<U8>, Exact<U16>)>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let code = Code::<OneOrTwoBytes>::new(8 * 512)?;
    let message = random_word(code.message_len(), &mut seeded_rng(1));
    let packet: Vec<u8> = code.encode(&message)?.into_vec();
    println!("a packet of {} bytes carries {}", packet.len(), code.message_len() / 8);

    for dropped in [1, 2] {
        for start in 0..=packet.len() - dropped {
            let received = [&packet[..start], &packet[start + dropped..]].concat();
            assert_eq!(code.decode(Bits::from_slice(&received))?.message(), message);
        }
        println!("{dropped} dropped, at each of {} places: recovered", packet.len() - dropped + 1);
    }
    let refusal =
        code.decode(Bits::from_slice(&packet[3..])).expect_err("no level takes three bytes");
    println!("3 dropped: {refusal}");
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
