//! Every engine agrees with the naive one, at every length and alignment.

mod tier;

use burst_bits::*;
use burst_core::polynomial::{Modulus, low_bits};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::fmt::Debug;
use std::ops::ControlFlow;
use std::sync::Mutex;

/// The active engine belongs to the process, so tests take turns.
static TURN: Mutex<()> = Mutex::new(());

fn engines_agree<T: PartialEq + Debug>(compute: impl Fn() -> T) -> T {
    let _turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    assert!(Engine::Naive.activate());
    let expected = compute();
    for &engine in &Engine::available()[1..] {
        assert!(engine.activate());
        assert_eq!(Engine::active(), engine);
        assert_eq!(compute(), expected, "{engine:?}");
    }
    expected
}

/// An output buffer that starts inside a byte and has stale ones after its end.
fn dirty(len: usize) -> Word {
    let mut word = Bits::from_slice(&[0xff; 16])[len % 8..].to_bitvec();
    word.truncate(len);
    word
}

fn written(write: impl FnOnce(&mut Word)) -> Word {
    let mut out = dirty(11);
    write(&mut out);
    out
}

/// Runs the kernels for symbols on a row that is cut from `bits`.
fn check_symbols(bits: &Bits, pick: usize) {
    let len = bits.len();
    // A symbol for each bit gives long rows. The masks give equal neighbours, and the largest sums.
    let row: Vec<u8> = (0..len).map(|at| read_int(bits, at..len.min(at + 8)) as u8).collect();
    for mask in [0, 0x7e, 0xfe] {
        let row: Vec<u8> = row.iter().map(|symbol| symbol | mask).collect();
        engines_agree(|| symbols::row_sums(&row));
    }
    let rows = pick % 8 + 1;
    engines_agree(|| {
        let mut by_row = vec![7; pick % 200];
        let mut merged = vec![7; pick % 300];
        symbols::split(&row, rows, &mut by_row);
        symbols::merge(&by_row, rows, &mut merged);
        assert_eq!(merged, row);
        by_row
    });
}

/// Runs each kernel on `bits`. `pick` varies the other arguments.
fn check_all(bits: &Bits, pick: usize) {
    let len = bits.len();
    let (stride, at) = (pick % 64 + 1, pick % (len + 1));
    let small = pick % 8 + 1;
    let holes: Vec<usize> = (0..len).filter(|i| (i * i + pick) % 97 < 2).collect();
    let mut changed = dirty(pick % 8);
    changed.extend(bits.iter().by_vals());
    let changed = &mut changed[pick % 8..];
    if at < len {
        changed.set(at, !bits[at]);
    }
    engines_agree(|| (moments(bits), weight(bits)));
    check_symbols(bits, pick);
    engines_agree(|| {
        [select(bits, true, at / 2), select(bits, false, at / 2), select(bits, true, len)]
    });
    engines_agree(|| {
        [0, 1, small, 12, 16, 19, 23, 64, 31, 32, 33, stride, 200].map(|f| first_long_run(bits, f))
    });
    engines_agree(|| [common_prefix(bits, changed), common_prefix(&bits[..at], bits)]);
    engines_agree(|| [common_suffix(bits, changed), common_suffix(&bits[at..], bits)]);
    engines_agree(|| {
        let mut out = dirty(pick % 70);
        append(&mut out, bits);
        out
    });
    let range = at..len.min(at + small - 1);
    engines_agree(|| written(|out| splice(bits, range.clone(), !0 / 7, pick % 129, out)));
    let kept = engines_agree(|| written(|out| remove_positions(bits, &holes, out)));
    engines_agree(|| written(|out| open_positions(&kept[11..], &holes, out)));
    for gaps in [holes.clone(), (0..len).filter(|i| (i * pick) % 5 < 3).collect()] {
        let (planned, kept) = (
            Gaps::new(len, gaps.iter().copied()),
            written(|out| remove_positions(bits, &gaps, out)),
        );
        assert_eq!(engines_agree(|| written(|out| planned.close(bits, out))), kept);
        assert_eq!(
            engines_agree(|| written(|out| planned.open(&kept[11..], out))),
            written(|out| open_positions(&kept[11..], &gaps, out))
        );
    }
    let mut summed = engines_agree(|| written(|out| differences(bits, out)));
    sum_differences(&mut summed);
    assert_eq!(summed, bits);
    for count in [small, stride] {
        check_array(bits, count, at % count);
    }
    check_shared(bits, at);
}

/// Deals `bits` to `count` rows and back, and makes row `index` alone.
fn check_array(bits: &Bits, count: usize, index: usize) {
    let rows = engines_agree(|| {
        let mut rows = vec![dirty(5); count];
        split(bits, &mut rows);
        rows
    });
    assert_eq!(engines_agree(|| written(|out| merge(&rows, out))), bits);
    assert_eq!(engines_agree(|| written(|out| row(bits, count, index, out))), rows[index]);
    assert_eq!(row_len(bits.len(), count, index), rows[index].len());
}

/// The kernels that all engines share, against their definitions.
fn check_shared(bits: &Bits, at: usize) {
    if at < bits.len() {
        let same = |i: &usize| bits[*i] == bits[at];
        let start = at - (0..at).rev().take_while(same).count();
        assert_eq!(run_at(bits, at), start..at + (at..bits.len()).take_while(same).count());
    }
    let range = at..bits.len().min(at + 64);
    assert_eq!(read_positions(bits, &Vec::from_iter(range.clone())), read_int(bits, range.clone()));
    let mut copy = dirty(3);
    append_int(&mut copy, read_int(bits, range.clone()), range.len());
    append_zeros(&mut copy, at);
    assert_eq!(copy[3..3 + range.len()], bits[range.clone()]);
    assert_eq!(copy[3 + range.len()..].count_zeros(), at);

    let mask = |index: usize| (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut masked = bits.to_bitvec();
    let masks: Vec<u64> = (0..at.div_ceil(64)).map(mask).collect();
    xor_with(&mut masked, at, |index| masks[index]);
    assert!(
        (0..bits.len())
            .all(|i| masked[i] ^ bits[i] == (i < at && mask(i / 64) >> (i % 64) & 1 == 1))
    );
}

fn noise(len: usize) -> Vec<u8> {
    (0..len as u64)
        .map(|i| ((i * i * i + 7).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8)
        .collect()
}

#[test]
fn every_length_and_alignment() {
    for bytes in [noise(160), vec![0; 160], vec![0xff; 160]] {
        for head in 0..8 {
            // The slow tier takes every length at every alignment.
            let step = tier::by_tier(17, 1);
            for len in (head % step..=1100).step_by(step) {
                check_all(&Bits::from_slice(&bytes)[head..head + len], len * 31 + head * 7);
            }
        }
    }
}

#[test]
fn the_processor_has_its_vector_engines() {
    let engines = Engine::available();
    let has_neon =
        cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"));
    assert_eq!(engines.contains(&Engine::Neon), has_neon);
    assert_eq!(Engine::fastest() == Engine::Neon, has_neon);
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        let has_sse4 = has!("sse4.2") && has!("popcnt") && has!("pclmulqdq");
        assert_eq!(engines.contains(&Engine::Sse4), has_sse4);
        assert_eq!(engines.contains(&Engine::Avx2), has_sse4 && has!("avx2") && has!("bmi2"));
    }
}

/// Vectors of 16 or 32 bytes are summed in groups of eight, and those in batches of 8 KiB.
#[test]
fn sums_across_groups_and_batches() {
    const BATCH: usize = 8192;
    let len = 2 * BATCH + 64;
    let rising = (0..len).map(|at| at as u8).collect();
    for bytes in [noise(len), vec![0xff; len], rising] {
        let in_groups = (0..=17).map(|vectors| 16 * vectors).chain([496, 512, 528]);
        for whole in in_groups.chain([BATCH - 16, BATCH, BATCH + 16, BATCH + 32, 2 * BATCH]) {
            for extra in [0, 1, 15] {
                let row = &bytes[..whole + extra];
                engines_agree(|| symbols::row_sums(row));
                for head in [0, 3] {
                    let bits = &Bits::from_slice(&bytes)[head..][..8 * row.len()];
                    engines_agree(|| moments(bits));
                }
            }
        }
    }
}

/// Rows are dealt 128 or 256 columns at a time, and picked in turns of 64 or 128 from 256 columns.
#[test]
fn arrays_of_few_rows_around_each_block() {
    let bytes = noise(520);
    let columns = (256..=512).step_by(tier::by_tier(32, 16)).chain([128, 272]);
    for (whole, count) in columns.flat_map(|whole| (1..=8).map(move |count| (whole, count))) {
        for head in 0..8 {
            for len in [whole * count - 1, whole * count, whole * count + 1 + head] {
                check_array(&Bits::from_slice(&bytes)[head..][..len], count, head % count);
            }
        }
    }
}

#[test]
fn rows_that_start_inside_a_byte_are_merged() {
    let bytes = noise(700);
    for count in 1..=8 {
        let row_at = |index: usize| Bits::from_slice(&bytes)[601 * index..][..600].to_bitvec();
        let rows: Vec<Word> = (0..count).map(row_at).collect();
        engines_agree(|| written(|out| merge(&rows, out)));
    }
}

/// Deals a word to so many rows with an engine's instructions, and gives the rows with their sums.
struct Deal<'a> {
    word: &'a [u64],
    count: usize,
}

impl limbs::Job for Deal<'_> {
    type Output = (Vec<u64>, Vec<Moments>);

    fn run(self, instructions: impl limbs::Instructions) -> Self::Output {
        let Self { word, count } = self;
        let pitch = word.len() / count;
        let mut rows = vec![7; word.len()];
        let mut merged = vec![7; word.len()];
        instructions.split(word, count, pitch, &mut rows);
        instructions.merge(&rows, count, pitch, &mut merged);
        assert_eq!(merged, word);
        let sums = rows.chunks(pitch).map(|row| instructions.moments(row)).collect();
        (rows, sums)
    }
}

#[test]
fn the_instructions_for_limbs_agree_with_the_kernels() {
    let limbs_of = |bytes: &[u8]| -> Vec<u64> {
        bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect()
    };
    for (count, pitch) in (1..=9).flat_map(|count| [4, 8, 20, 36, 1024].map(|pitch| (count, pitch)))
    {
        for bytes in [noise(8 * count * pitch), vec![0xff; 8 * count * pitch]] {
            let word = &limbs_of(&bytes);
            let mut rows = vec![Word::new(); count];
            split(Bits::from_slice(&bytes), &mut rows);
            let (dealt, sums) = engines_agree(|| limbs::run(Deal { word, count }));
            assert_eq!(
                dealt,
                Vec::from_iter(rows.iter().flat_map(|row| limbs_of(row.as_raw_slice())))
            );
            assert_eq!(sums, Vec::from_iter(rows.iter().map(|row| moments(row))));
        }
    }
}

#[test]
fn sums_of_a_long_word_do_not_overflow() {
    let bytes = vec![0xff; 10 << 20];
    let len = 8 * bytes.len() as u64;
    let sums = engines_agree(|| moments(Bits::from_slice(&bytes)));
    assert_eq!((sums.weight(), sums.weighted_sum()), (len, len * (len + 1) / 2));
}

#[test]
fn bytes_are_reversed() {
    for len in 0..100 {
        engines_agree(|| {
            let mut bytes = noise(len);
            reverse_each_byte(&mut bytes);
            bytes
        });
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), cases: 600, failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn words_made_of_runs(
        runs in prop::collection::vec(prop_oneof![200 => 1..4usize, 2 => 4..40usize, 1 => 40..300usize], 0..3000),
        head in 0..8usize,
        pick in 0..1_000_000usize,
    ) {
        let mut word = Word::repeat(true, head);
        for (index, &run) in runs.iter().enumerate() {
            word.resize(word.len() + run, index % 2 == 0);
        }
        check_all(&word[head..], pick);
    }
}

#[test]
fn crcs_of_every_degree() {
    let bytes = noise(300);
    for degree in 2..=127 {
        let (modulus, bits) = (Modulus::of_degree(degree), &Bits::from_slice(&bytes)[degree % 8..]);
        let divider = crc::Divider::new(modulus);
        for len in (0..80).chain((80..2300).step_by(61)) {
            engines_agree(|| divider.after(modulus.start(), &bits[..len]));
        }
    }
}

#[test]
fn a_sliding_window_fits_at_the_same_places() {
    let (bytes, mut planted) = (noise(200), 0);
    for degree in 2..=127 {
        let (modulus, bits) = (Modulus::of_degree(degree), Bits::from_slice(&bytes));
        let divider = crc::Divider::new(modulus);
        for width in [0, 1, 8, 33, 64, degree / 2, degree - 1] {
            let (width, len) = (width.min(degree - 1).min(64), 500 + degree + width);
            for place in (0..=len).step_by(41).chain([63, 64, 65, len]) {
                // Where both words are zeros, a window that fits goes on fitting.
                let [mut front, mut back] = [3, 700].map(|from| bits[from..][..len].to_bitvec());
                for word in [&mut front, &mut back] {
                    word[place..len.min(place + degree)].fill(false);
                }
                // Stepping back from a register that fits gives one that will.
                let fitting = (place as u128 & 1) << (degree - 1) & !low_bits(degree - width);
                let register = (0..place).rev().fold(fitting, |register, at| {
                    let shifted = register
                        ^ u128::from(front[at]) << (degree - 1 - width)
                        ^ u128::from(back[at]) << (degree - 1);
                    let last = shifted >> (degree - 1);
                    (shifted ^ modulus.times_z(last)) << 1 | last
                });
                let fits = engines_agree(|| {
                    let mut fits = Vec::new();
                    let _ = divider.each_fit(register, width, [&front, &back], &mut |at, there| {
                        fits.push((at, there));
                        ControlFlow::Continue(())
                    });
                    fits
                });
                assert!(fits.iter().any(|fit| fit.0 <= place));
                planted += usize::from(fits.contains(&(place, fitting)));
            }
        }
    }
    assert!(planted > 5000, "{planted}");
}

#[test]
fn one_long_run_is_found_wherever_it_lies() {
    for limit in [2, 9, 15, 16, 17, 21, 22, 23, 40, 64] {
        for start in 0..1200 - limit {
            let mut word: Word = (0..1205).map(|at| at % 2 == 0).collect();
            let word = &mut word[start % 5..][..1200];
            let bit = word[start];
            word[start..=start + limit].fill(bit);
            assert_eq!(engines_agree(|| first_long_run(word, limit)), Some(start));
        }
    }
}

#[test]
fn sums_over_a_cycle_are_those_of_the_rows() {
    for bytes in [noise(70_000), vec![0xff; 70_000]] {
        for (rows, modulus) in
            [(1, 1), (2, 16), (3, 19), (4, 17), (7, 19), (8, 64), (11, 45), (24, 19), (35, 14)]
        {
            for (head, len) in [(0, 0), (3, 2), (5, 1000), (0, 32768), (7, 32771), (1, 559_990)] {
                let (bits, mut split_up) =
                    (&Bits::from_slice(&bytes)[head..][..len], vec![Word::new(); rows]);
                split(bits, &mut split_up);
                let reduced = |sums: Moments| (sums.weight(), sums.weighted_sum() % modulus as u64);
                let found = engines_agree(|| {
                    let mut found = Vec::new();
                    cycle::row_sums(bits, rows, modulus, &mut |_, sums| found.push(reduced(sums)));
                    found
                });
                assert_eq!(found, Vec::from_iter(split_up.iter().map(|row| reduced(moments(row)))));
            }
        }
    }
}

#[test]
fn the_forward_algorithm_rounds_alike() {
    use burst_bits::forward::{Bands, Cluster, Events, LengthTable, Track, Weights};
    const LENGTH: usize = 90;
    for (symbols, longest) in [2, 4, 16]
        .into_iter()
        .flat_map(|symbols| [1, 3, 6, 9, 32].map(|longest| (symbols, longest)))
    {
        let slips = vec![0.03 / longest as f64; longest];
        let events = Events {
            symbols,
            copy: 0.92,
            substitution: 0.02,
            deletions: slips.clone(),
            insertions: slips,
            overhang: 0.01,
        };
        let (weights, lengths) = (Weights::new(&events), LengthTable::new(&events, LENGTH));
        let text: Vec<u8> = noise(2 * LENGTH).iter().map(|byte| byte % symbols as u8).collect();
        let reads = [
            [&text[..30], &text[33..LENGTH]].concat(),
            [&text[..50], &text[48..LENGTH]].concat(),
            text[LENGTH..].into(),
        ];
        let tracks = reads.map(|read| Track::new(read.into_iter(), &[7, 60], symbols));
        let cluster =
            Cluster { weights: &weights, lengths: &lengths, tracks: &tracks, stray_odds: 0.01 };
        let steps = engines_agree(|| {
            let mut steps = vec![cluster.root()];
            for (at, &symbol) in text[..LENGTH - 1].iter().enumerate() {
                // The right prefix, one that has just left it, and one that left it long ago.
                let (chosen, mut next) = (
                    [(0, symbol), (0, symbol ^ 1), (2 * u32::from(at > 0), text[at / 2])],
                    Bands::default(),
                );
                cluster.extend(&steps[at], &chosen, &mut next);
                steps.push(next);
            }
            steps
        });
        let gain: f64 = steps
            .iter()
            .zip(&text)
            .map(|(bands, &symbol)| bands.factors()[usize::from(symbol)].log2())
            .sum();
        assert!(gain > LENGTH as f64, "two reads of the word must speak for it: {gain}");
    }
}
