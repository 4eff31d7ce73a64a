//! Rows of symbols, and the arrays made of them, against brute force.

use crate::common::*;
use crate::symbol_words::*;
use burst_codes::prelude::*;
use burst_codes::{
    DiffSvt, DiffVt, ExactSymbols, OverAlphabet, Searched, SearchedWindow, WithoutRivals, forward,
};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

fn weighted_differences(q: usize, row: &[u8]) -> u64 {
    let at = |index: usize| row.get(index).map_or(0, |&symbol| usize::from(symbol));
    (0..row.len()).map(|index| (index + 1) * ((q + at(index) - at(index + 1)) % q)).sum::<usize>()
        as u64
}

fn inversions(row: &[u8]) -> u64 {
    let before = |later: usize| row[..later].iter().filter(|&&symbol| symbol > row[later]).count();
    (0..row.len()).map(before).sum::<usize>() as u64
}

#[test]
fn the_checksums_are_as_defined() {
    let rng = &mut seeded_rng(1);
    for q in [2, 3, 4, 5, 10, 16, 127, 128, 129, 255, 256] {
        for length in [1, 2, 3, 31, 32, 33, 65, 300] {
            let word = size(q).random_word(size(q).bits_for(length), rng);
            let row: Symbols = size(q).unpack(&word).collect();
            let sum = weighted_differences(q, &row);
            let rises = row.windows(2).filter(|pair| pair[0] < pair[1]).count() as u64;
            let bounded =
                |window| DiffSvt::build(word.len(), &over(q).with_window(window)).unwrap();

            let locating = DiffVt::build(word.len(), &over(q)).unwrap();
            assert_eq!(locating.syndrome(&word), Ok([sum % (q * length) as u64].into()));
            assert_eq!(bounded(5).syndrome(&word), Ok([sum % (5 * q as u64), rises % 2].into()));
            let of_symbols = row.iter().copied().map(u64::from).sum::<u64>() % q as u64;
            assert_eq!(bounded(2).syndrome(&word), Ok([of_symbols, inversions(&row) % 2].into()));
        }
    }
}

/// Each slip of `sent`, as its position and the row that it gives.
fn slips(q: usize, sent: &[u8]) -> Vec<(usize, Symbols)> {
    let mut slips: Vec<_> = (0..sent.len()).map(|at| (at, spliced(sent, at, 1, &[]))).collect();
    for at in 0..=sent.len() {
        slips.extend((0..q).map(|symbol| (at, spliced(sent, at, 0, &[symbol as u8]))));
    }
    slips
}

/// The run of the longer row that holds `position`.
fn run_at(sent: &[u8], received: &[u8], position: usize) -> Range<usize> {
    let longer = if sent.len() > received.len() { sent } else { received };
    let differs = |at: &usize| longer[*at] != longer[position];
    let start = (0..position).rfind(differs).map_or(0, |at| at + 1);
    start..(position..longer.len()).find(differs).unwrap_or(longer.len())
}

fn check_located_slips(q: usize, sent: &[u8], slips: impl IntoIterator<Item = (usize, Symbols)>) {
    let word = stored(q, sent);
    let code = DiffVt::build(word.len(), &over(q)).unwrap();
    let syndrome = code.syndrome(&word).unwrap();
    let mut corrected = Word::new();
    let mut scratch = Scratch::new();
    for (position, received) in slips {
        let run = code.correct_slip(&stored(q, &received), &syndrome, &mut corrected, &mut scratch);
        assert_eq!(run, Ok(run_at(sent, &received, position).into()), "{sent:?} {received:?}");
        assert_eq!(corrected, word);
    }
}

#[test]
fn the_locating_row_corrects_every_slip_and_gives_its_run() {
    for (q, longest) in by_tier([(3, 5), (4, 4), (5, 4)], [(3, 9), (4, 7), (5, 6)]) {
        for sent in (1..=longest).flat_map(|length| all_lists(q, length)) {
            check_located_slips(q, &sent, slips(q, &sent));
        }
    }
}

/// The search passes over stretches of a long row, which rows that only rise or never do can fool.
#[test]
fn the_locating_row_finds_a_slip_at_every_place_of_a_long_row() {
    const LENGTH: usize = 200;
    for q in [3, 256] {
        let random = size(q).random_word(size(q).bits_for(LENGTH), &mut seeded_rng(2));
        let rising: Symbols = (0..LENGTH).map(|at| (at % q) as u8).collect();
        let falling = rising.iter().rev().copied().collect();
        for sent in [size(q).unpack(&random).collect(), rising, falling, vec![1; LENGTH]] {
            let lost = (0..LENGTH).map(|at| (at, spliced(&sent, at, 1, &[])));
            let added = (0..=LENGTH).map(|at| (at, spliced(&sent, at, 0, &[(at * at % q) as u8])));
            check_located_slips(q, &sent, lost.chain(added));
        }
    }
}

#[test]
fn the_bounded_row_corrects_every_slip_in_every_window() {
    let mut corrected = Word::new();
    let mut scratch = Scratch::new();
    for (q, length) in by_tier([(3, 5), (4, 4), (5, 3)], [(3, 8), (4, 6), (5, 6)]) {
        for (accepted, sent) in (1..=4).flat_map(|p| all_lists(q, length).map(move |x| (p, x))) {
            let word = stored(q, &sent);
            let code = DiffSvt::build(word.len(), &over(q).with_window(accepted)).unwrap();
            let syndrome = code.syndrome(&word).unwrap();
            for (position, received) in slips(q, &sent) {
                let width = accepted + usize::from(received.len() > length);
                let received = stored(q, &received);
                for start in (position + 1).saturating_sub(width)..=position {
                    let window = (start..start + width).into();
                    let found = code.correct_within(
                        &received,
                        &syndrome,
                        window,
                        &mut corrected,
                        &mut scratch,
                    );
                    assert!(found.is_ok() && corrected == word, "{sent:?} {received} {window:?}");
                }
            }
        }
    }
}

/// Corrects every burst of these `sizes` in every word that `family` admits and that passes its
/// screen. Returns how many words those are.
fn corrects_every_burst(family: &dyn BurstCode, q: usize, sizes: &[usize]) -> usize {
    let mut corrected = Word::new();
    let mut scratch = Scratch::new();
    let mut count = 0;
    for sent in all_lists(q, size(q).symbols_in(family.length())) {
        let word = stored(q, &sent);
        let Ok(syndrome) = family.syndrome(&word) else { continue };
        if !family.screen(&word, &mut scratch) {
            continue;
        }
        count += 1;
        for received in sizes.iter().flat_map(|&burst| after_burst(q, &sent, burst)) {
            let received = stored(q, &received);
            let burst = family.correct_into(&received, &syndrome, &mut corrected, &mut scratch);
            assert!(burst.is_ok() && corrected == word, "{sent:?} {received} {burst:?}");
            assert_eq!(burst.unwrap().unwrap().apply(&word), Ok(received));
        }
    }
    count
}

#[test]
fn an_array_corrects_every_burst_of_every_word() {
    let quick = vec![(3, 2, 6), (3, 3, 5), (4, 2, 5), (5, 2, 4)];
    let full = vec![(3, 2, 10), (3, 3, 9), (3, 3, 10), (4, 2, 8), (4, 3, 7), (5, 2, 7), (5, 3, 6)];
    for (q, burst, length) in by_tier(quick, full) {
        for limit in [1, 2] {
            let params = over(q).with_burst(burst).with_run_limit(limit);
            let family = ExactSymbols::<Dyn>::build(size(q).bits_for(length), &params).unwrap();
            let keeps_limit = |sent: &Symbols| {
                let first_row: Symbols = sent.iter().step_by(burst).copied().collect();
                longest_run_of(&first_row) <= limit
            };
            let admitted = all_lists(q, length).filter(keeps_limit).count();
            assert_eq!(corrects_every_burst(&family, q, &[burst]), admitted);
        }
    }
}

/// An interleaver of a user's: the paper's array, from the last row up.
#[derive(Clone, Debug, Default)]
struct UpsideDown;

impl Interleaver for UpsideDown {
    fn locating_rows(&self) -> Range<usize> {
        0..1
    }

    fn split(&self, word: &Bits, rows: &mut [Word]) {
        ArrayInterleaver.split(word, rows);
        rows.reverse();
    }

    fn merge(&self, rows: &[Word], word: &mut Word) {
        let upright: Vec<Word> = rows.iter().rev().cloned().collect();
        ArrayInterleaver.merge(&upright, word);
    }

    fn carry(&self, located: Window, from: usize, to: usize) -> Window {
        ArrayInterleaver.carry(located, to, from)
    }

    fn row_len(&self, length: usize, rows: usize, row: usize) -> usize {
        ArrayInterleaver.row_len(length, rows, rows - 1 - row)
    }
}

/// Runs the checks for any composition, whose bursts have these `sizes`.
fn check_composition<C: BurstCode + Build>(sizes: &[usize]) {
    let short = OverAlphabet::<C>::build(2 * by_tier(5, 8), &over(3).with_run_limit(2)).unwrap();
    assert!(corrects_every_burst(&short, 3, sizes) > 100, "{}", short.name());
    for (q, length) in [(3, 61), (5, 50), (16, 47)] {
        let code =
            Code::<OverAlphabet<C>>::with_params(size(q).bits_for(length), &over(q)).unwrap();
        for message in [
            Word::repeat(false, code.message_len()),
            awkward_messages(code.message_len()).remove(7),
        ] {
            for &burst in sizes {
                survives_burst_at_each_place(&code, q, burst, &message);
            }
        }
    }
}

#[test]
fn rows_of_symbols_compose_as_rows_of_bits_do() {
    type First = RunLimited<DiffVt>;
    check_composition::<Interleaved<DiffVt, DiffVt, U2>>(&[2]);
    check_composition::<Interleaved<First, DiffSvt, U3, Pivot<U1>>>(&[3]);
    check_composition::<Interleaved<First, DiffSvt, U2, UpsideDown>>(&[2]);
    check_composition::<Interleaved<First, SearchedWindow<DiffSvt>, U2>>(&[2]);
    check_composition::<Interleaved<RunLimited<Searched<Own<DiffVt>>>, DiffSvt, U2>>(&[2]);
    check_composition::<LevelIntersection<EachSize<ExactSymbols<Dyn>, U1, U2>>>(&[1, 2]);
    check_composition::<LevelIntersection<(DiffVt, ExactSymbols<U2>)>>(&[1, 2]);
}

/// A row that is not standard, so that an array calls its methods.
#[derive(Debug)]
struct Own<C>(C);

impl<C: Build> Build for Own<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        C::build(length, params).map(Self)
    }
}

impl<C: Family> Family for Own<C> {
    forward!(self => self.0; sorting);
}

impl BoundedDeletionCode for Own<DiffSvt> {
    forward!(self => self.0; BoundedDeletionCode);
}

/// The words without a rival, in an array whose later rows have these `windows`.
fn narrow<Rest>(q: usize, length: usize, windows: &[usize]) -> impl BurstCode + use<Rest>
where
    Rest: BoundedDeletionCode + Build,
{
    let mut widths = windows.iter();
    let rest = |length, params: &Params| {
        Rest::build(length, &params.clone().with_window(*widths.next().unwrap()))
    };
    let params = over(q).with_burst(windows.len() + 1);
    WithoutRivals::from_fn(size(q).bits_for(length), &params, |length, params| {
        Interleaved::<_, _, Dyn>::from_fn(length, params, ArrayInterleaver, DiffVt::build, rest)
    })
    .unwrap()
}

/// The lists that share a received word with another list of their coset.
fn confusable_lists(
    family: &dyn Family,
    q: usize,
    ball: impl Fn(&[u8]) -> BTreeSet<Symbols>,
) -> BTreeSet<Symbols> {
    let mut origins = BTreeMap::<_, Vec<Symbols>>::new();
    for sent in all_lists(q, size(q).symbols_in(family.length())) {
        let syndrome = family.syndrome(&stored(q, &sent)).unwrap();
        for received in ball(&sent) {
            origins.entry((syndrome.clone(), received)).or_default().push(sent.clone());
        }
    }
    origins.into_values().filter(|lists| lists.len() > 1).flatten().collect()
}

#[test]
fn the_rival_test_turns_away_just_the_words_that_can_be_confused() {
    let quick = vec![(3, 6, vec![2]), (4, 6, vec![2])];
    let mut full = vec![(3, 9, vec![2]), (3, 10, vec![3]), (4, 8, vec![3]), (5, 7, vec![2])];
    full.extend([(3, 9, vec![2, 2]), (3, 10, vec![2, 3]), (2, 15, vec![3, 2]), (2, 14, vec![4])]);
    // Over four symbols, words this short have no rivals in a window of 3.
    let without_rivals = (4, 8, vec![3]);
    for (q, length, windows) in by_tier(quick, full) {
        let burst = windows.len() + 1;
        let family = narrow::<DiffSvt>(q, length, &windows);
        let scratch = &mut Scratch::new();
        let turned_away: BTreeSet<Symbols> =
            all_lists(q, length).filter(|sent| !family.screen(&stored(q, sent), scratch)).collect();
        assert_eq!(turned_away.is_empty(), (q, length, windows) == without_rivals);
        assert_eq!(turned_away, confusable_lists(&family, q, |sent| after_losing(sent, burst)));
        assert_eq!(turned_away, confusable_lists(&family, q, |sent| after_gaining(q, sent, burst)));
        if q == 3 || by_tier(false, true) {
            corrects_every_burst(&family, q, &[burst]);
        }
    }
}

/// A word with many equal neighbours in each row, which is where rivals are.
fn sticky_word(q: usize, length: usize, rows: usize, seed: u64) -> Symbols {
    let noise = random_word(16 * length, &mut seeded_rng(seed)).into_vec();
    let mut word = Symbols::new();
    for (at, draws) in noise.chunks(2).enumerate() {
        let repeats = at >= rows && draws[0] < 110;
        word.push(if repeats { word[at - rows] } else { (usize::from(draws[1]) % q) as u8 });
    }
    word
}

#[test]
fn the_fused_test_and_decoder_agree_with_the_search() {
    let cases =
        [(3, 20, &[3][..]), (3, 23, &[3, 2]), (4, 21, &[4]), (5, 17, &[3]), (2, 38, &[3, 4, 2])];
    for (q, length, windows) in cases {
        let burst = windows.len() + 1;
        let fused = narrow::<DiffSvt>(q, length, windows);
        let searched = narrow::<Own<DiffSvt>>(q, length, windows);
        let scratch = &mut Scratch::new();
        let mut outcomes = BTreeSet::new();
        for seed in 0..by_tier(16, 1000) {
            let sent = sticky_word(q, length, burst, seed);
            let word = stored(q, &sent);
            let passes = fused.screen(&word, scratch);
            assert_eq!(passes, searched.screen(&word, scratch), "{sent:?}");
            outcomes.insert(passes);

            let syndrome = fused.syndrome(&word).unwrap();
            for received in after_burst(q, &sent, burst).iter().filter(|_| passes) {
                let corrected = fused.correct(&stored(q, received), &syndrome);
                assert_eq!(corrected.unwrap().codeword(), word);
            }
        }
        assert!(outcomes.contains(&true) && (outcomes.contains(&false) || by_tier(true, false)));
    }
}

#[test]
fn any_received_word_gives_an_error_or_a_codeword_that_explains_it() {
    let mut answers = 0;
    for text in
        ["ExactSymbols(2)", "ExactSymbolsCertified(2)", "ExactSymbolsCertified(3)", "DiffVt"]
    {
        for q in [3, 4, 5] {
            let code = code(&format!("OverAlphabet({text}, {q})"), size(q).bits_for(14));
            let rng = &mut seeded_rng(6);
            for length in
                (0..by_tier(30, 2000)).flat_map(|_| code.length() - 10..code.length() + 10)
            {
                // Random bits have symbols outside the alphabet.
                for received in [random_word(length, rng), size(q).random_word(length, rng)] {
                    let Ok(decoded) = code.decode(&received) else { continue };
                    let sent = decoded.codeword();
                    assert!(sent == received || code.channel().contains(sent, &received));
                    assert!(size(q).admits(&received) && size(q).admits(sent));
                    answers += 1;
                }
            }
        }
    }
    assert!(answers > 10);
}

#[test]
fn rows_of_different_alphabets_are_refused_by_name() {
    let refusal = |text: &str| spec(text).build(48, &Params::new()).unwrap_err().to_string();
    let table = [
        (
            "OverAlphabet(Interleaved(first: DiffVt, rest: Svt, b: 2), 3)",
            "Svt is a row of bits, but this array deals symbols out of 3",
        ),
        (
            "Aligned(Interleaved(first: Vt, rest: DiffSvt, b: 2), 2)",
            "DiffSvt is a row of symbols out of 4, but this array deals bits",
        ),
        (
            "Aligned(DistinctColumns(first: DiffVt, rest: DiffSvt, b: 2), 2)",
            "DiffVt is a row of symbols out of 4, but this array deals bits",
        ),
        (
            "OverAlphabet(OverAlphabet(DiffVt, 3), 4)",
            "OverAlphabet<DiffVt, U3> is made of symbols out of 3, and not of symbols out of 4",
        ),
        ("Aligned(ExactSymbols(7), 8)", "the length n is 6, but must be from 7 to 2147483648"),
    ];
    for (text, cause) in table {
        assert_eq!(refusal(text), cause);
    }
    let too_long = spec("Aligned(ExactSymbols(17), 8)").build(8000, &Params::new()).unwrap_err();
    assert_eq!(too_long.to_string(), "the burst size b is 17, but must be from 1 to 16");
    let universal = RunLimited::<DiffVt, UniversalRunLimit>::build(48, &over(3).with_burst(3));
    let cause = "DiffVt is made of symbols out of 3, but UniversalRunLimit limits runs of bits";
    assert_eq!(universal.unwrap_err().to_string(), cause);
}
