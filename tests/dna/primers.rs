//! Finding strands between primers.

use crate::*;
use burst_dna::{orient, reverse_complement};

#[test]
fn an_error_at_every_place_of_a_primer_moves_an_end_by_a_base_at_most() {
    let (strand, primers) = (random_bases(140, 1), primers());
    let whole = format!("TTGTACTTCGTTCAGTT{FRONT}{strand}{BACK}AGCAATACG");
    let places = (17..17 + FRONT.len()).chain(whole.len() - 9 - BACK.len()..whole.len() - 9);
    for (at, (lost, added)) in
        places.flat_map(|at| [(1, ""), (1, "N"), (0, "T")].map(|edit| (at, edit)))
    {
        let read = format!("{}{added}{}", &whole[..at], &whole[at + lost..]);
        let start = if at < 60 { 50 + added.len() - lost } else { 50 };
        for (read, is_reversed) in [(reverse_complement(&read), true), (read, false)] {
            let insert = primers.locate(&read).unwrap();
            assert!(
                insert.is_reversed() == is_reversed
                    && insert.range().start.abs_diff(start) <= 1
                    && insert.range().end.abs_diff(start + 140) <= 1,
                "{at}: {insert:?}"
            );
        }
    }
}

#[test]
fn a_pool_comes_back_whichever_strand_each_primer_is_spelled_from() {
    let file = file(60, 1);
    let writer = burst_dna::PoolWriter::new().with_length(60).with_primers(primers());
    let reads = sequence(writer.write(&file).unwrap().strands(), 6.0, 0.005, 1);
    let [front, back] = [FRONT, BACK].map(reverse_complement);
    for [one, other] in
        [[FRONT, &back], [&front, BACK], [&front, &back], [&back, &front], [BACK, FRONT]]
    {
        let reader = PoolReader::new().with_primers(Primers::new(one, other).unwrap());
        assert_whole(&read(reader, &reads), &file);
    }
}

#[test]
fn a_read_may_end_anywhere_in_a_primer_or_have_none() {
    let (strand, primers) = (random_bases(140, 2), primers());
    for kept in (0..=BACK.len()).filter(|kept| !(1..6).contains(kept)) {
        let read = format!("{FRONT}{strand}{}", &BACK[..kept]);
        for trimmed in [primers.trim(&read), primers.trim(&reverse_complement(&read))] {
            assert_eq!(trimmed.unwrap(), strand, "{kept}");
        }
    }
    assert!((0..300).all(|seed| primers.locate(&random_bases(150, seed)).is_none()));
    assert!(
        ["", "A", FRONT, &format!("{FRONT}{BACK}")]
            .iter()
            .all(|read| primers.trim(read).is_none_or(|strand| strand.len() < 40))
    );
    assert!(
        ["ACGT,ACGTACGTACGT", "ACGTACGTACGT", "ACGTACGTACGN,ACGTACGTACGT"]
            .iter()
            .all(|text| text.parse::<Primers>().is_err())
    );
}

#[test]
fn a_primer_is_found_when_it_is_cut_short_and_damaged_or_holds_a_burst() {
    let (strand, primers) = (random_bases(140, 2), primers());
    let cut_short = (15..BACK.len()).flat_map(|kept| {
        (5..kept - 1).map(move |at| format!("{}{}GT", &BACK[..at], &BACK[at + 1..kept]))
    });
    let with_burst = (5..BACK.len()).map(|at| format!("{}GGAG{}", &BACK[..at], &BACK[at..]));
    for back in cut_short.chain(with_burst) {
        assert_eq!(primers.trim(&format!("{FRONT}{strand}{back}")).unwrap(), strand, "{back}");
    }
}

#[test]
fn a_read_of_several_molecules_gives_one_of_their_strands() {
    let strands = [1, 2, 3].map(|seed| random_bases(140, seed));
    let [one, two, three] = strands.each_ref().map(|strand| format!("{FRONT}{strand}{BACK}"));
    for read in
        [[&*one, &two].concat(), [&*one, &reverse_complement(&two)].concat(), one + &two + &three]
    {
        assert!(strands.contains(&primers().trim(&read).unwrap()), "{read}");
    }
}

#[test]
fn a_cluster_is_turned_one_way_even_after_a_foreign_read() {
    let strand = random_bases(100, 3);
    let reads = [
        random_bases(100, 4),
        reverse_complement(&strand[1..]),
        strand.clone(),
        reverse_complement(&strand),
    ];
    let ways = orient(&reads, None).unwrap();
    assert!(ways.len() == 2 && ways.iter().any(|way| way[1..] == [&strand[1..], &strand, &strand]));
    let with_primers =
        [reverse_complement(&strand), reverse_complement(&format!("{FRONT}{strand}{BACK}"))];
    assert_eq!(orient(&with_primers, Some(&primers())).unwrap(), [[&*strand, &strand]]);
}
