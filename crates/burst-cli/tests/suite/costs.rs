//! Small inputs that ask for a great deal.

use crate::burst;
use burst_codes::prelude::*;
use burst_stream::{BitOrder, BlockCode, Encoder};

/// A stream whose header has this name and length, and was cheap to make.
fn claiming(name: &str, length: usize) -> Vec<u8> {
    let code = BlockCode::custom(name, length, Code::<Vt>::new).unwrap();
    Encoder::new(code, BitOrder::Msb).encode_all(b"x").unwrap()
}

#[test]
fn a_costly_header_is_refused_with_the_flag_that_allows_it() {
    let stream = claiming(r#"optimal:{"With":["Vt",{"modulus":170000}]}"#, 1024);
    burst("recover", stream).fails(1, "--budget 2^34");

    let stream = burst("protect --code exact -b 8 -n 512 --encoder optimal", "data").ok();
    let refused = burst("recover --budget 2^10", &stream);
    let flag = refused.err.split("; ").last().unwrap().trim_end_matches(" raises it\n");
    assert_eq!(burst(&format!("recover {flag}"), &stream).ok(), b"data");
}

#[test]
#[cfg(target_os = "linux")]
fn a_simulation_without_the_memory_is_refused() {
    let script = format!(
        "ulimit -v 2000000; exec '{}' simulate --code at-most -b 8 -n 2^31 --trials 2 --threads 2",
        crate::program()
    );
    let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
    crate::Run::from(output).fails(2, "MiB");
}
