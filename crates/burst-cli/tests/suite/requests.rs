//! Flags that meet each other on the way to a code.

use crate::*;
use burst_codes::Combinator;
use burst_lab::Request;

#[test]
fn unchecked_holds_for_a_message_length_too() {
    let narrow = "simulate --code exact -b 2 --run 8 --window 2 -k 100 --trials 50";
    assert_eq!(json(&format!("{narrow} --unchecked"))["k"], 100);
}

#[test]
fn a_read_that_no_message_is_sent_as_fails() {
    let decode = "decode --code diff-vt --alphabet dna --max-run 3 -k 16";
    assert_eq!(burst(decode, "AAAAAAAAAAAAAA\n").fails(1, "the encoder never sends"), b"?\n");
}

#[test]
fn what_has_no_effect_or_another_than_meant_gets_a_warning() {
    let sweep = "simulate --spec Aligned<DiffVt,U2> -n 100 --deletion 0.002 --trials 10";
    burst(sweep, "").fails(0, "--alphabet sets");
    assert_eq!(burst(&format!("{sweep} --alphabet dna"), "").err, "");
    let info = "info -n 9 --spec With(Vt,(degree:3))";
    burst(info, "").fails(0, "warning: the setting `degree` has no effect: Vt has no CRC");
    burst(&format!("{info} --degree 3"), "").fails(2, "--degree has no effect");
}

#[test]
fn an_odd_message_length_in_bases_gives_the_real_cause() {
    burst("info --code vt --alphabet dna -k 15", "").fails(2, "no burst of whole symbols");
}

#[test]
fn many_trials_are_counted_and_too_many_name_the_remedy() {
    let point = json("simulate --code vt -n 20 --deletion 0.2 --failures 3 --trials 1e9");
    assert_eq!(point["rows"][0]["failed"], 3);
    burst("simulate --code vt -n 20 --trials 1e11", "").fails(2, "--shard");
}

#[test]
fn each_combinator_is_in_the_help_and_can_be_asked_for() {
    let help: String = burst("info --help", "").text().split_whitespace().collect();
    for combinator in Combinator::all() {
        let label = Request::new(combinator.example()).label().replace(' ', "");
        assert!(help.contains(&label), "{label}");
        assert_eq!(
            json(&format!("info -n 48 --spec {label}"))["type"],
            combinator.example().to_string()
        );
    }
}

#[test]
fn a_code_that_is_tuned_for_a_message_holds_it() {
    let tuned = json("tune --spec Exact<U2> -k 40");
    let info = json(&format!("info --spec Exact<U2> -n {} --run {}", tuned["n"], tuned["run"]));
    assert!(info["k"].as_u64() >= Some(40), "{tuned} {info}");
}

#[test]
fn exact_certified_is_matched_unless_another_encoder_is_named() {
    for (flags, is_matched) in [
        ("", true),
        ("--encoder matched", true),
        ("--encoder fast", false),
        ("--encoder fast --alphabet dna", false),
    ] {
        let code = format!("--code exact-certified -b 2 -k 16 {flags}").trim_end().to_string();
        assert_eq!(
            burst(&format!("info {code}"), "").text().contains("Matched<"),
            is_matched,
            "{flags}"
        );
        let sent = burst(&format!("encode {code}"), "1011001011110000\n").text();
        assert_eq!(burst(&format!("decode {code}"), &sent[2..]).text(), "1011001011110000\n");
    }
    burst("protect --code lenz-polyanskii -b 2", "data")
        .fails(2, "cannot be a stream's block code");
}

#[test]
fn a_replacing_crc_is_written_back_and_corrects_its_burst() {
    let info = json("info -n 64 --spec crc<replacing<u5,u3>> --degree 30");
    assert_eq!(info["type"], "Crc<Replacing<U5, U3>>");
    assert_eq!(info["degree"], 30);
    let code = format!("-n 64 --spec {}", info["spec"].as_str().unwrap());
    assert_eq!(json(&format!("info {code}")), info);

    let message = "10".repeat(17);
    let sent = burst(&format!("encode {code}"), &message).text();
    let received = format!("{}111{}", &sent[..20], &sent[25..]);
    assert_eq!(burst(&format!("decode {code}"), received).text().trim(), message);
    burst("protect --spec CrcReplacing(5,3)", "data").fails(2, "cannot be a stream's block code");
}
