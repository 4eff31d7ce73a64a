//! Logs and dumps in hexadecimal: `recover` names `--hex`, and `--hex` reads every byte rightly.

use super::file;
use super::hints::{command_in, hint_of};
use crate::burst;
use burst_stream::HexText;

fn stream() -> Vec<u8> {
    burst("protect --overhead 5%", &file()[..3001]).ok()
}

fn joined(bytes: &[u8], separator: &str) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(separator)
}

fn shown(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| if (32..127).contains(&byte) { byte.into() } else { '.' }).collect()
}

fn converted(text: &str, chunk: usize) -> Vec<u8> {
    let mut hex = HexText::new();
    let mut bytes: Vec<u8> =
        text.as_bytes().chunks(chunk).flat_map(|part| hex.push(part)).collect();
    bytes.extend(hex.finish());
    bytes
}

#[track_caller]
fn is_named_and_read(text: &str) {
    let failed = burst("recover", text);
    let run = burst(command_in(hint_of(&failed)).unwrap(), text);
    assert!(run.err.contains("repaired 0 "), "{}\n{}", &text[..200], run.err);
    assert!(run.ok() == file()[..3001]);
}

#[test]
fn logs_with_labels_counts_and_stamps() {
    // In a layout, `N` is the count of bytes, `I` is the line's number, and `@` is the data.
    let layouts = [
        ("RX<-@", " "),
        ("RX->@", " "),
        ("HEX:@", " "),
        ("HEX:@", ":"),
        ("data=@", ""),
        ("Received N bytes: @", " "),
        ("Received N bytes\n@\nrssi: -70 dBm, snr 10 dB", " "),
        ("RX[N] @", " "),
        ("RX (N): @", "-"),
        ("len=N @", " "),
        ("@ (N bytes)", ", "),
        ("12:47:01 @", " "),
        ("12:47:01.123 -> @", " "),
        ("2026-03-14 12:47:01,123 DEBUG read @", " "),
        ("2026-03-14T12:47:01Z,RX,@", ","),
        ("1773492421.25 @", ""),
        ("\x1b[0;32mW (1234) uart: @\x1b[0m", " "),
        ("I\t@", " "),
        ("b'\\x@'", "\\x"),
        ("{0x@},", ", 0x"),
        ("[@]", "]["),
        ("RX @h", "h "),
    ];
    let stream = stream();
    for (layout, separator) in layouts {
        for width in [32, 12, 1] {
            let line = |(number, bytes): (usize, &[u8])| {
                let layout = layout.replace('N', &bytes.len().to_string());
                layout.replace('I', &number.to_string()).replace('@', &joined(bytes, separator))
                    + "\r\n"
            };
            let text: String = stream.chunks(width).enumerate().map(line).collect();
            assert!(converted(&text, 1000) == stream, "{layout:?} with {width} bytes to a line");
            if width == 32 {
                is_named_and_read(&text);
            }
        }
    }
}

#[test]
fn a_bare_count_before_the_data() {
    let stream = stream();
    let counts: [fn(usize) -> String; 3] =
        [|count| format!("RX {count}"), |count| count.to_string(), |count| format!("{count:02X}")];
    for (count, separator) in counts.into_iter().flat_map(|count| [(count, " "), (count, "")]) {
        for width in [4, 12, 32, 58, 128] {
            let line =
                |bytes: &[u8]| format!("{} {}\n", count(bytes.len()), joined(bytes, separator));
            let text: String = stream.chunks(width).map(line).collect();
            assert!(converted(&text, 1000) == stream, "{}", &text[..200]);
        }
    }
    let line = |bytes: &[u8]| format!("RX {} {}\n", bytes.len(), joined(bytes, " "));
    is_named_and_read(&stream.chunks(32).map(line).collect::<String>());
}

#[test]
fn a_byte_that_only_looks_like_a_count_is_kept() {
    for (width, like_a_count) in [(16, 0x15), (16, 0x0f), (2, 0x01)] {
        let bytes = [&stream()[..160], &[like_a_count; 4000]].concat();
        let text: String = bytes.chunks(width).map(|bytes| joined(bytes, " ") + "\n").collect();
        assert!(converted(&text, 1000) == bytes, "{like_a_count:#x}");
    }
}

#[test]
fn an_arduinos_bytes_without_leading_zeros() {
    let stream = stream();
    let line = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:X} ")).collect::<String>();
    let text: String = stream.chunks(32).map(|bytes| format!("Got: {}\n", line(bytes))).collect();
    assert!(converted(&text, 7) == stream);
}

#[test]
fn dumps_in_either_byte_order_and_in_octal() {
    /// The little-endian numbers of `size` bytes, each as `write` gives it.
    fn numbers(bytes: &[u8], size: usize, write: fn(u32) -> String) -> String {
        let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | byte as u32);
        bytes.chunks(size).map(|bytes| format!(" {}", write(number(bytes)))).collect()
    }
    fn big_endian(bytes: &[u8], size: usize) -> String {
        bytes.chunks(size).map(|bytes| format!(" {}", joined(bytes, ""))).collect()
    }
    type Row = fn(usize, &[u8]) -> String;
    let rows: [(&str, Row); 10] = [
        ("xxd -e", |at, bytes| {
            format!("{at:08x}:{:36}  {}", numbers(bytes, 4, |n| format!("{n:08x}")), shown(bytes))
        }),
        ("xxd -g 4", |at, bytes| format!("{at:08x}:{:36}  {}", big_endian(bytes, 4), shown(bytes))),
        ("od", |at, bytes| format!("{at:07o}{}", numbers(bytes, 2, |n| format!("{n:06o}")))),
        ("od -b", |at, bytes| format!("{at:07o}{}", numbers(bytes, 1, |n| format!("{n:03o}")))),
        ("od -t x4", |at, bytes| format!("{at:07o}{}", numbers(bytes, 4, |n| format!("{n:08x}")))),
        ("od -t x1c", |at, bytes| {
            let character = |n: u32| match n as u8 {
                byte @ 32..127 => format!("{:>3}", char::from(byte)),
                byte => format!("{byte:03o}"),
            };
            let digits = numbers(bytes, 1, |n| format!(" {n:02x}"));
            format!("{at:07o}{digits}\n       {}", numbers(bytes, 1, character))
        }),
        ("od -A n -x", |_, bytes| numbers(bytes, 2, |n| format!("{n:04x}"))),
        ("Wireshark", |at, bytes| {
            format!("{at:04x} {:48}   {}", big_endian(bytes, 1), shown(bytes))
        }),
        ("tcpdump", |at, bytes| {
            format!("\t0x{at:04x}: {:40}  {}", big_endian(bytes, 2), shown(bytes))
        }),
        ("a log", |_, bytes| format!("RX:{:48}  {}", big_endian(bytes, 1), shown(bytes))),
    ];
    let mut stream = stream();
    stream.resize(stream.len().next_multiple_of(4), 0);
    for (name, row) in rows {
        let lines = stream.chunks(16).enumerate().map(|(line, bytes)| row(16 * line, bytes) + "\n");
        let text: String = lines.collect();
        assert!(converted(&text, 1) == stream && converted(&text, 5000) == stream, "{name}");
        is_named_and_read(&text);
    }
}

#[test]
fn text_without_line_ends() {
    let stream = burst("protect --overhead 5%", file().repeat(5)).ok();
    for separator in ["", " ", ", ", ":"] {
        assert!(converted(&joined(&stream, separator), 9999) == stream, "{separator:?}");
    }
}
