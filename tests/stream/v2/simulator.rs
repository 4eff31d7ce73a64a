//! The random link does what it says.

use super::*;

/// Whether `count` is within four deviations of `mean`.
fn is_about(count: usize, mean: f64) -> bool {
    (count as f64 - mean).abs() < 4.0 * mean.sqrt()
}

#[test]
fn bytes_are_lost_added_and_garbled_equally_often() {
    let damaged = through(&vec![0; 3_000_000], 100.0, LinkErrors::bytes(), 1);
    let changed = damaged.iter().filter(|&&byte| byte != 0).count();
    assert!(is_about(changed, 20_000.0), "{changed}");
    assert!(damaged.len().abs_diff(3_000_000) < 600 && damaged.len() != 3_000_000);
}

#[test]
fn errors_fall_independently() {
    let ones = Replacement::new(1, 1).unwrap();
    let damaged = through(&vec![0; 2_000_000], 200.0, LinkErrors::bursts(ones), 1);
    let counts: Vec<u32> =
        damaged.chunks(200).map(|block| block.iter().map(|byte| byte.count_ones()).sum()).collect();
    for (errors, factorial) in [(0, 1.0), (1, 1.0), (2, 2.0), (3, 6.0)] {
        let blocks = counts.iter().filter(|&&count| count == errors).count();
        assert!(is_about(blocks, 1e4 / std::f64::consts::E / factorial), "{errors}: {blocks}");
    }
}

#[test]
fn holes_have_the_lengths_asked_for() {
    let counting: Vec<u8> = (0..2_000_000).map(|at| at as u8).collect();
    let damaged = through(&counting, 2000.0, LinkErrors::holes(16..=64), 1);
    let steps = damaged.windows(2).map(|pair| pair[1].wrapping_sub(pair[0]).wrapping_sub(1));
    let mut holes: Vec<u8> = steps.filter(|&lost| lost > 0).collect();
    holes.sort();
    assert!(is_about(holes.len(), 2e6 / 2040.0));
    assert_eq!((holes[0], holes[holes.len() - 4]), (16, 64));
}

#[test]
fn the_damage_does_not_depend_on_the_pieces_and_bad_settings_are_refused() {
    let bytes = noise(20_000, 1);
    for errors in [LinkErrors::bytes, slips, || LinkErrors::holes(1..=300)] {
        let (mut link, mut damaged) =
            (Corruptor::at_rate(0.02, errors(), BitOrder::Lsb, 1).unwrap(), Vec::new());
        bytes.chunks(3).for_each(|piece| link.push(piece, &mut damaged).unwrap());
        link.finish(&mut damaged).unwrap();
        assert!(damaged == through(&bytes, 50.0, errors(), 1));
        assert!(
            through(&bytes, f64::INFINITY, errors(), 1) == bytes
                && through(&bytes, 1.0, errors(), 1) != bytes
        );
    }
    for (rate, errors) in
        [(f64::NAN, LinkErrors::bytes()), (1.5, slips()), (0.1, LinkErrors::holes(0..=3))]
    {
        assert!(Corruptor::at_rate(rate, errors, BitOrder::Msb, 1).is_err());
    }
}
