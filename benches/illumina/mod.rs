//! How the reader's time and memory grow with the number of Illumina's pairs.

use crate::memory::PeakMemory;
use burst_codes::{Independent, random_word, seeded_rng};
use burst_dna::{PoolError, PoolReader, PoolWriter, Sequencer};
use std::error::Error;
use std::process::Command;
use std::time::{Duration, Instant};

const CASES: [&str; 3] = ["cheap synthesis", "decay", "many pools"];

/// The bytes that are stored in the smaller run of each case. The larger has ten times as many.
const SMALLER: usize = 40_000;

/// The bytes in each of many pools.
const SMALL_FILE: usize = 400;

/// This variable names one case and one size. Each is measured in a process of its own, since
/// memory that an earlier one has freed would hide a part of the peak.
const ONE_RUN: &str = "BURST_ILLUMINA_RUN";

fn sequencer(case: &str) -> Result<Sequencer, Box<dyn Error>> {
    let with = |molecules: f64, synthesis: Independent| {
        Sequencer::new(30.0)?.with_molecules(molecules)?.with_synthesis(synthesis)
    };
    Ok(match case {
        "cheap synthesis" => with(3.0, Independent::new(0.014, 0.0, 0.003)?)?,
        "decay" => with(10.0, Independent::new(0.0007, 0.0, 0.003)?)?.with_breaks(0.023)?,
        _ => Sequencer::new(5.0)?,
    })
}

/// Prints the pairs, the seconds in the reader, and the MiB that it took.
fn measure(case: &str, size: usize) -> Result<(), Box<dyn Error>> {
    let data = random_word(8 * size, &mut seeded_rng(1)).into_vec();
    let files = data.chunks(if case == "many pools" { SMALL_FILE } else { size });
    let write = |file| PoolWriter::new().with_density(1.0).write(file);
    let pools = files.clone().map(write).collect::<Result<Vec<_>, PoolError>>()?;
    let strands: Vec<&String> = pools.iter().flat_map(|pool| pool.strands()).collect();
    let pairs = sequencer(case)?.pairs(&strands, 150, 1)?;
    let count = pairs.len();

    let memory = PeakMemory::from_now();
    let mut reader = PoolReader::new().with_pool(pools[0].plan().pool);
    let mut time = Duration::ZERO;
    for [first, second] in pairs {
        let start = Instant::now();
        reader.push_pair(&first, &second)?;
        time += start.elapsed();
    }
    let start = Instant::now();
    let file = reader.finish().into_file()?;
    time += start.elapsed();
    assert!(files.clone().next() == Some(&file[..]));
    println!("{count} {} {}", time.as_secs_f64(), memory.mebibytes());
    Ok(())
}

/// What [`measure`] prints.
fn in_own_process(case: &str, size: usize) -> Result<[f64; 3], Box<dyn Error>> {
    let mut command = Command::new(std::env::current_exe()?);
    let output = command.arg("illumina").env(ONE_RUN, format!("{case},{size}")).output()?;
    let text = String::from_utf8(output.stdout)?;
    let figures = text.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    Ok(figures.try_into().map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned())?)
}

pub fn run() -> Result<(), Box<dyn Error>> {
    if let Some((case, size)) = std::env::var(ONE_RUN).unwrap_or_default().split_once(',') {
        return measure(case, size.parse()?);
    }
    for case in CASES {
        let [_, fewer_seconds, less_memory] = in_own_process(case, SMALLER)?;
        let [pairs, seconds, memory] = in_own_process(case, 10 * SMALLER)?;
        println!(
            "{case}, {pairs} pairs: {seconds:.1} s and {memory:.0} MiB, {:.1} and {:.1} times a tenth of them",
            seconds / fewer_seconds,
            memory / less_memory
        );
    }
    Ok(())
}
