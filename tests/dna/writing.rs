//! The writer's settings: checks, low densities, motifs, and what the plan says.

use crate::*;
use burst_codes::{BuildError, Tree, prelude::U32};
use burst_dna::{Plan, Pool, PoolWriter, StrandFile, reverse_complement};

/// The bits that a strand has for its payload and its checks, as the format's page has it.
fn shared_bits(length: usize) -> usize {
    2 * length - (5 + length.div_ceil(50)) - 20
}

/// The checks that `writer` picks for a file of `size` bytes. Its code refuses to be built, and
/// tells what it was asked for, so that no strand is encoded.
fn chosen_checks(writer: &PoolWriter, size: usize) -> usize {
    let tell = |_, checks: usize| Err::<Tree<U32>, _>(BuildError::Invalid(checks.to_string()));
    let told = writer.clone().with_code(tell).write(&vec![0; size]).unwrap_err().to_string();
    told.parse().unwrap_or_else(|_| panic!("{writer:?}, {size} bytes: {told}"))
}

/// Whether the parity's field has room for a pool with these checks, as the format's page has it.
fn fits(length: usize, checks: usize, density: f64, size: usize) -> bool {
    let payloads = (17 + size).div_ceil((shared_bits(length) - checks) / 8);
    let power = (0..).find(|power| payloads.div_ceil(1 << power) < 256).unwrap();
    let data_strands = payloads.next_multiple_of(1 << power);
    let blocks = data_strands.div_ceil(16384);
    let data = data_strands.div_ceil(blocks);
    let positions = (8.0 * size as f64 / (density * length as f64)) as usize / blocks;
    power <= 12 && data.next_power_of_two() + positions.saturating_sub(data) <= 1 << 16
}

/// The least size at which `writer` leaves the shape of a small file, if it has by `beyond` bytes.
fn first_size_with_more_checks(writer: &PoolWriter, mut beyond: usize) -> Option<usize> {
    let usual = chosen_checks(writer, 0);
    if chosen_checks(writer, beyond) == usual {
        return None;
    }
    let mut within = 0;
    while within + 1 < beyond {
        let middle = within.midpoint(beyond);
        if chosen_checks(writer, middle) == usual { within = middle } else { beyond = middle }
    }
    Some(beyond)
}

#[test]
fn a_strand_has_the_checks_that_are_asked_for_and_no_more_than_the_format_forces() {
    for length in (50..=400).step_by(by_tier(25, 1)) {
        let writer = PoolWriter::new().with_length(length);
        let least =
            (28..).find(|checks| (shared_bits(length) - checks).is_multiple_of(16)).unwrap();
        for (asked, expected) in [(0, least), (least, least), (least + 1, least + 16)] {
            assert_eq!(chosen_checks(&writer.clone().with_checks(asked), 100), expected);
            let sparse = writer.clone().with_checks(asked).with_density(0.1);
            assert_eq!(chosen_checks(&sparse, 100), expected);
        }
    }
}

#[test]
fn without_checks_a_low_density_buys_only_parity() {
    // These are the checks that the first release of the format chose at 1.0 bits a base, or at the
    // greatest density of short strands.
    for (length, checks) in [(50, 42), (60, 29), (150, 48), (300, 121), (400, 175)] {
        for density in [0.1, 0.3, 0.6] {
            let writer = PoolWriter::new().with_length(length).with_density(density);
            assert_eq!(chosen_checks(&writer, 5000), checks, "{writer:?}");
        }
    }
    for (density, checks) in [(1.0, 48), (1.25, 32), (1.56, 32)] {
        assert_eq!(chosen_checks(&PoolWriter::new().with_density(density), 5000), checks);
    }
}

#[test]
fn a_file_of_any_size_gets_the_largest_payload_that_the_parity_has_room_for() {
    let mut forced = 0;
    for length in (50..=400).step_by(by_tier(175, 10)) {
        for density in by_tier(vec![0.1, 0.4], vec![0.1, 0.13, 0.2, 0.25, 0.33, 0.4, 0.49, 0.6]) {
            let plain = PoolWriter::new().with_length(length).with_density(density);
            for writer in [plain.clone(), plain.with_checks(28)] {
                let usual = chosen_checks(&writer, 0);
                let largest = writer.largest_file().unwrap();
                let mut sizes = vec![largest];
                sizes.extend((1..16).step_by(by_tier(7, 1)).map(|part| largest * part / 16));
                if let Some(limit) = first_size_with_more_checks(&writer, largest / 14) {
                    sizes.extend([limit - 1, limit]);
                }
                for size in sizes {
                    let mut candidates = (usual..shared_bits(length)).step_by(16);
                    let expected = candidates.find(|&checks| fits(length, checks, density, size));
                    let checks = chosen_checks(&writer, size);
                    assert_eq!(Some(checks), expected, "{writer:?}, {size} bytes");
                    // The payload must still leave room for parity.
                    assert!(
                        density * length as f64 <= 0.98 * (shared_bits(length) - checks) as f64
                    );
                    forced += usize::from(checks > usual);
                }
            }
        }
    }
    assert!(forced > 20, "{forced}");
}

/// Writes a file of `size` bytes, and reads it back from the last strands, which hold parity.
fn assert_comes_back_from_parity(writer: &PoolWriter, size: usize) -> Plan {
    let file = file(size, 1);
    let pool = writer.write(&file).unwrap();
    let plan = pool.plan();
    let last = &pool.strands()[plan.strands - plan.needed_strands..];
    assert_whole(&read(PoolReader::new(), last), &file);
    plan.clone()
}

#[test]
fn pools_with_checks_of_their_own_and_low_densities_come_back() {
    let cases = [(150, 0.1, 32), (100, 0.3, 80), (50, 0.1, 28), (300, 1.7, 28), (400, 0.1, 700)];
    for (length, density, checks) in cases.into_iter().take(by_tier(2, 5)) {
        let writer =
            PoolWriter::new().with_length(length).with_density(density).with_checks(checks);
        let plan = assert_comes_back_from_parity(&writer, by_tier(300, 20_000));
        assert!(plan.density <= 1.01 * density, "{plan}");
    }
}

#[test]
#[ignore = "slow tier"]
fn pools_on_both_sides_of_the_fields_limit_come_back() {
    for (length, density) in [(60, 0.1), (150, 0.25)] {
        let writer = PoolWriter::new().with_length(length).with_density(density);
        let largest = writer.largest_file().unwrap();
        let limit = first_size_with_more_checks(&writer, largest / 14).unwrap();
        let plans = [limit - 1, limit].map(|size| assert_comes_back_from_parity(&writer, size));
        assert!(plans[0].check_bits < plans[1].check_bits);
        assert!(plans.iter().all(|plan| (plan.density / density - 1.0).abs() < 0.01));
    }
}

#[test]
fn settings_that_leave_no_room_are_refused() {
    let new = PoolWriter::new;
    for (writer, cause) in [
        (new().with_checks(60).with_density(1.36), "64 bits of checks it must be from 0.1 to 1.35"),
        (new().with_checks(257), "can have at most 256"),
        (new().with_checks(usize::MAX), "can have at most 256"),
        (new().with_avoided(["GGXCTC"]), "has 'X'"),
        (new().with_avoided(["GGTCTC", ""]), "is empty"),
        (new().with_avoided(["GA"]), "cannot be avoided"),
        // Any base after the front primer completes this one.
        (new().with_primers(primers()).with_avoided([format!("{FRONT}N")]), "primer's edge"),
    ] {
        let refusal = writer.write(b"a file").unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    new().with_checks(60).with_density(1.35).write(b"a file").unwrap();
    new().with_checks(256).write(b"a file").unwrap();
}

/// The places in the oligos of `pool` at which one of the `sites` begins, in either direction.
fn places_of(sites: &[&str], pool: &Pool) -> Vec<usize> {
    let mut places = Vec::new();
    for site in sites.iter().flat_map(|&site| [site.to_string(), reverse_complement(site)]) {
        for oligo in pool.strands() {
            places.extend(oligo.match_indices(&site).map(|(place, _)| place));
        }
    }
    places.sort_unstable();
    places.dedup();
    places
}

#[test]
fn motifs_stand_nowhere_but_inside_a_primer() {
    // The front primer holds GGTCTC, and each primer lacks one base of it at the strand's edge.
    let primers = Primers::new("AGGTCTCATACGGTCT", "AGACCTATGCATGCAA").unwrap();
    let file = file(1000, 1);
    let plain = PoolWriter::new().with_primers(primers.clone());
    let sites = ["GGTCTC", "GAATC", "GACTC", "GAGTC", "GATTC", "ACCAT", "GCCAT"];
    let before = places_of(&sites, &plain.write(&file).unwrap());
    assert!(before.contains(&11) && before.contains(&165) && before.len() > 20);

    let pool = plain.with_avoided(["GGTCTC", "GANTC", "rccau"]).write(&file).unwrap();
    assert_eq!(places_of(&sites, &pool), [1]);
    assert_whole(&read(PoolReader::new().with_primers(primers), pool.strands()), &file);
}

#[test]
fn each_letter_of_iupac_avoids_its_own_bases_and_no_others() {
    let letters = "R=AG Y=CT S=CG W=AT K=GT M=AC B=CGT D=AGT H=ACT V=ACG N=ACGT";
    let primers = Primers::new("ATGCATCGTAGCTAGTCA", "TCGATCGTAGCATGCA").unwrap();
    let is_written = |motif: String| {
        let writer = PoolWriter::new().with_length(50).with_primers(primers.clone());
        writer.with_avoided([motif]).write(b"").is_ok()
    };
    for (letter, meant) in letters.split(' ').filter_map(|each| each.split_once('=')) {
        // The letter stands over a base of the primer, and the last N over any of the strand.
        for (place, base) in [(0, 'A'), (1, 'T'), (2, 'G'), (3, 'C')] {
            let motif = format!("{letter}{}N", &"ATGCATCGTAGCTAGTCA"[place + 1..]);
            assert_eq!(is_written(motif), !meant.contains(base), "{letter} and {base}");
        }
    }
}

#[test]
fn the_plan_says_which_reads_cover_an_oligo() {
    let plan = |length| {
        let writer = PoolWriter::new().with_length(length).with_primers(primers());
        writer.write(b"").unwrap().plan().clone()
    };
    for (length, oligo, cycles, kit) in [(233, 300, 150, "2 x 150"), (234, 301, 151, "2 x 250")] {
        let plan = plan(length);
        assert_eq!((plan.oligo_length, plan.paired_cycles), (oligo, cycles));
        assert!(plan.to_string().contains(kit), "{plan}");
    }
    assert_eq!(plan(283).warning(), None);
    assert!(plan(284).warning().unwrap().contains("351 bases"));

    let mut stored = serde_json::to_value(plan(100)).unwrap();
    for key in ["oligo_length", "paired_cycles"] {
        stored.as_object_mut().unwrap().remove(key).unwrap();
    }
    let loaded: Plan = serde_json::from_value(stored).unwrap();
    assert!(!loaded.to_string().contains("oligo"), "{loaded}");
}

#[test]
fn the_sheet_for_opools_has_one_name_and_is_read_back() {
    let pool = PoolWriter::new().write(b"a file").unwrap();
    let mut sheet = Vec::new();
    pool.write_opools_sheet(&mut sheet).unwrap();
    let row = |strand: &String| format!("pool_{},{strand}\n", pool.plan().pool);
    let rows: String = pool.strands().iter().map(row).collect();
    assert_eq!(sheet, format!("Pool name,Sequence\n{rows}").as_bytes());
    let records = StrandFile::new(&sheet[..]).unwrap();
    let strands: Vec<String> = records.map(|record| record.unwrap().text().into()).collect();
    assert_eq!(strands, pool.strands());
}
