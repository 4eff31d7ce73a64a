//! Whether pools come back, and what reading one costs. The errors are those of real nanopore
//! reads, carried over to the pool's strands, so `BURST_READS` must name a folder with
//! `Centers.txt` and `Clusters.txt`.
//!
//! The argument is `runs`, `growth`, `more` or `plot`. The last writes `docs/density.svg`. The
//! argument `illumina` shows the growth for simulated pairs, and needs no data.
//! The argument `primers` measures the search for primers, on the data that [`raw_reads`] names.

mod illumina;
mod memory;
mod nanopore;
mod raw_reads;
mod real_run;

use burst_codes::rand::seq::SliceRandom;
use burst_codes::{Independent, random_word, seeded_rng};
use burst_dna::{PoolReader, PoolWriter, Primers, Recovery, Sequencer};
use memory::PeakMemory;
use plotters::prelude::*;
use real_run::{PRIMERS, RealRun};
use std::cmp::Ordering;
use std::ops::Range;
use std::time::Instant;

const DENSITIES: [f64; 6] = [0.5, 0.75, 1.0, 1.25, 1.4, 1.5];

/// The runs on which the advice to read more is tried. The advice was not fitted to these.
const ADVICE_SEEDS: Range<u64> = 1001..1006;

fn primers() -> Primers {
    PRIMERS.parse().unwrap()
}

/// A file of `size` random bytes, and its strands.
fn pool(size: usize, density: f64, seed: u64) -> (Vec<u8>, Vec<String>) {
    let file = random_word(8 * size, &mut seeded_rng(seed)).into_vec();
    let strands = PoolWriter::new()
        .with_density(density)
        .with_primers(primers())
        .write(&file)
        .unwrap()
        .strands()
        .into();
    (file, strands)
}

/// What the reads give, and the seconds that the reader took.
fn read(mut reads: impl Iterator<Item = String>) -> (Recovery, f64) {
    let (mut reader, mut seconds) = (PoolReader::new().with_primers(primers()), 0.0);
    while let batch @ [_, ..] = &reads.by_ref().take(4096).collect::<Vec<_>>()[..] {
        let start = Instant::now();
        for read in batch {
            reader.push(read).unwrap();
        }
        seconds += start.elapsed().as_secs_f64();
    }
    let start = Instant::now();
    (reader.finish(), seconds + start.elapsed().as_secs_f64())
}

fn simulated(depth: f64, [deletion, insertion, substitution]: [f64; 3]) -> Sequencer {
    Sequencer::new(depth)
        .unwrap()
        .with_channel(Independent::new(deletion, insertion, substitution).unwrap())
        .unwrap()
}

fn runs(real: &RealRun) {
    type Reads<'a> = &'a dyn Fn(&mut [String], u64) -> Vec<String>;
    let cases: [(&str, f64, Reads); 3] = [
        ("6 real reads", 1.25, &|strands, seed| real.reads(strands, 6.0, seed).collect()),
        ("30 reads with 12% errors", 1.5, &|strands, seed| {
            simulated(30.0, [0.054, 0.0024, 0.0636]).reads(strands, seed).unwrap().collect()
        }),
        ("5 reads of 70% of the strands", 1.0, &|strands, seed| {
            // The first run loses the first strands, and so only data.
            if seed > 0 {
                strands.shuffle(&mut seeded_rng(seed));
            }
            let five = |(strand, number)| {
                simulated(5.0, [0.01 / 3.0; 3]).reads(&[strand], seed << 32 | number).unwrap()
            };
            strands[(strands.len() * 3).div_ceil(10)..].iter().zip(0..).flat_map(five).collect()
        }),
    ];
    for (name, density, reads_of) in cases {
        for seed in 0..10 {
            let (file, mut strands) = pool(100_000, density, seed);
            let (recovery, seconds) = read(reads_of(&mut strands, seed).into_iter());
            let strands = recovery.report().strands.unwrap_or_default();
            println!(
                "{name}, density {density}: whole {}, {seconds:.1} s, {strands:?}",
                recovery.into_file() == Ok(file)
            );
        }
    }
}

fn growth(real: &RealRun) {
    let mut last = None;
    for size in [100_000, 1_000_000, 10_000_000] {
        let (file, strands) = pool(size, 1.25, 1);
        let memory = PeakMemory::from_now();
        let (recovery, seconds) = read(real.reads(&strands, 6.0, 1));
        let used = memory.mebibytes();
        let packed = recovery.report().reads.total as f64 * 258.0 / 4.0 / 1048576.0;
        let growth = last
            .replace(seconds)
            .map_or(String::new(), |last| format!(", {:.1} times the last", seconds / last));
        println!(
            "{size} bytes: {seconds:.1} s{growth}; {used:.0} MiB, {:.1} times the packed reads\n{}",
            used / packed,
            recovery.report()
        );
        assert!(recovery.into_file() == Ok(file));
    }
    for (name, copied) in [
        ("one read", real.read(&pool(0, 1.25, 1).1[0], &mut seeded_rng(1))),
        ("poly-G", "G".repeat(250)),
    ] {
        let [fewer, more] =
            [100_000, 1_000_000].map(|count| read(std::iter::repeat_n(copied.clone(), count)).1);
        println!(
            "a million copies of {name}: {more:.1} s, {:.1} times a tenth of them",
            more / fewer
        );
    }
}

/// The least depth at which one run of a pool of 20 kB comes back, to within 5%.
fn least_depth(real: &RealRun, density: f64) -> [f64; 2] {
    let writer = PoolWriter::new().with_density(density).with_primers(primers());
    let pool = writer.write(&random_word(160_000, &mut seeded_rng(1)).into_vec()).unwrap();
    let estimate = pool.plan().nanopore_depth.unwrap();
    let mut low = estimate / 1.4;
    let mut high = estimate * 1.4;
    while high > 1.05 * low {
        let middle = (low * high).sqrt();
        *if read(real.reads(pool.strands(), middle, 1)).0.report().whole {
            &mut high
        } else {
            &mut low
        } = middle;
    }
    println!(
        "density {density}: {high:.2} reads, and the writer says {:.2} times that",
        estimate / high
    );
    [high, estimate]
}

/// How the further reads that a failure asks for compare with those that the run then takes, to
/// within a quarter. A pool of 20 kB gets half of the reads that the writer names, and then more of
/// the same run.
fn advice_against_need(real: &RealRun, density: f64, seed: u64) -> Ordering {
    let writer = PoolWriter::new().with_density(density).with_primers(primers());
    let pool = writer.write(&random_word(160_000, &mut seeded_rng(seed)).into_vec()).unwrap();
    let depth = pool.plan().nanopore_depth.unwrap();
    let first = |count: usize| read(real.reads(pool.strands(), 10.0 * depth, seed).take(count)).0;

    let few = real.reads(pool.strands(), depth / 2.0, seed).count();
    // A reader that blames the molecules asks for no reads, which is too few.
    let more = first(few).report().more_reads.unwrap_or(0) as usize;
    if !first(few + more * 4 / 3).report().whole {
        Ordering::Less
    } else if first(few + more * 4 / 5).report().whole {
        Ordering::Greater
    } else {
        Ordering::Equal
    }
}

fn more(real: &RealRun, density: f64) {
    let verdicts: Vec<Ordering> =
        ADVICE_SEEDS.map(|seed| advice_against_need(real, density, seed)).collect();
    let [few, right, many] = [Ordering::Less, Ordering::Equal, Ordering::Greater]
        .map(|counted| verdicts.iter().filter(|&&verdict| verdict == counted).count());
    println!("density {density}: {right} within a quarter, {few} too few, {many} too many");
}

fn plot(real: &RealRun) -> Result<(), Box<dyn std::error::Error>> {
    let points = DENSITIES.map(|density| (density, least_depth(real, density)));
    let root =
        SVGBackend::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/density.svg"), (720, 460))
            .into_drawing_area();
    root.fill(&WHITE)?;
    let top = points.iter().flat_map(|point| point.1).fold(0.0, f64::max) * 1.1;
    let mut chart = ChartBuilder::on(&root)
        .caption("Reads that a pool needs", ("sans-serif", 22))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(56)
        .build_cartesian_2d(0.45..1.55, 0.0..top)?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.1)).label_style(("sans-serif", 16));
    mesh.x_desc("density, in bits for each base")
        .y_desc("nanopore reads for each strand")
        .draw()?;
    for (index, (name, colour)) in [
        ("the least that gave the file", RGBColor(0, 114, 178)),
        ("what pool write says", RGBColor(213, 94, 0)),
    ]
    .into_iter()
    .enumerate()
    {
        let line = LineSeries::new(
            points.map(|(density, depths)| (density, depths[index])),
            colour.filled().stroke_width(2),
        )
        .point_size(3);
        chart
            .draw_series(line)?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 16))
        .draw()?;
    Ok(root.present()?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let is_asked = |name: &str| std::env::args().any(|argument| argument == name);
    let needs_clusters = ["runs", "growth", "more", "plot"].into_iter().any(is_asked);
    if is_asked("primers") {
        raw_reads::run()?;
    }
    if is_asked("illumina") {
        illumina::run()?;
    }
    if !needs_clusters && !is_asked("primers") && !is_asked("illumina") {
        // A plain `cargo bench` runs this program too, and has no data for it.
        println!("pools: nothing was measured; name runs, growth, more, plot, primers or illumina");
    }
    if !needs_clusters {
        return Ok(());
    }

    let real = RealRun::load();
    if is_asked("runs") {
        runs(&real);
    }
    if is_asked("growth") {
        growth(&real);
    }
    if is_asked("more") {
        for density in DENSITIES {
            more(&real, density);
        }
    }
    if is_asked("plot") {
        plot(&real)?;
    }
    Ok(())
}
