//! A packet of 20 bytes that survives a lost, added or garbled byte, or a slip of 1 to 8 bits.
//!
//! `cargo run --release --example packet`

use burst_codes::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let code = Packet::<Crc<AnyEdit<U8>>>::new(20)?;
    let message = b"21.5 C, 48% humidity";
    let sent = code.encode(message)?;
    println!("{} bytes go out as {}", message.len(), sent.len());

    let lost = [&sent[..7], &sent[8..]].concat();
    let added = [&sent[..7], b"?", &sent[7..]].concat();
    let garbled = [&sent[..7], &[!sent[7]], &sent[8..]].concat();

    // The link drops three bits, and fills up the last byte with whatever the line held.
    let mut bits = Word::from_slice(&sent);
    bits.drain(50..53);
    bits.extend([true; 3]);

    for (what, received) in
        [("lost", lost), ("added", added), ("garbled", garbled), ("slipped", bits.into_vec())]
    {
        let decoded = code.decode(&received)?;
        assert_eq!(decoded, message);
        println!("{what:8} {} bytes came: {}", received.len(), String::from_utf8(decoded)?);
    }
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
