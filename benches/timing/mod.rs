//! Criterion benchmarks whose times are also kept, so that a run can end with its own ratios.

#![allow(dead_code, reason = "each benchmark uses a part")]

use criterion::{Criterion, SamplingMode, Throughput};
use std::hint::black_box;
use std::time::{Duration, Instant};

pub fn criterion() -> Criterion {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300));
    brief.measurement_time(Duration::from_secs(2)).configure_from_args()
}

/// Takes the time of the part of an iteration that counts.
#[derive(Default)]
pub struct Clock(Vec<Duration>);

impl Clock {
    pub fn time(&mut self, work: impl FnOnce()) {
        let start = Instant::now();
        work();
        self.0.push(start.elapsed());
    }

    fn median(mut self) -> Option<f64> {
        self.0.sort();
        self.0.get(self.0.len() / 2).map(Duration::as_secs_f64)
    }
}

/// The medians of a benchmark that ran.
struct Timing {
    name: String,
    bytes: usize,
    seconds: f64,
    copy_seconds: Option<f64>,
}

#[derive(Default)]
pub struct Timings {
    all: Vec<Timing>,
    /// The source and the target of the copy.
    copy: Option<[Vec<u8>; 2]>,
}

impl Timings {
    /// Times a `memcpy` of `data` after each iteration. A shared machine changes its pace within a
    /// run, so one figure for the copy would not do.
    pub fn beside_memcpy(data: &[u8]) -> Self {
        Self { all: Vec::new(), copy: Some([data.to_vec(), vec![1; data.len()]]) }
    }

    pub fn bench(
        &mut self,
        criterion: &mut Criterion,
        name: &str,
        bytes: usize,
        mut work: impl FnMut(),
    ) {
        self.bench_prepared(criterion, name, bytes, |clock| clock.time(&mut work));
    }

    /// Each call of `iteration` times one piece of work on the clock.
    pub fn bench_prepared(
        &mut self,
        criterion: &mut Criterion,
        name: &str,
        bytes: usize,
        mut iteration: impl FnMut(&mut Clock),
    ) {
        let (mut clock, mut copies) = (Clock::default(), Clock::default());
        let (group, function) = name.split_once('/').unwrap_or((name, "run"));
        let mut group = criterion.benchmark_group(group);
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Bytes(bytes as u64));
        group.bench_function(function, |bencher| {
            bencher.iter_custom(|count| {
                let earlier = clock.0.len();
                for _ in 0..count {
                    iteration(&mut clock);
                    if let Some([from, to]) = &mut self.copy {
                        copies.time(|| black_box(to).copy_from_slice(black_box(from)));
                    }
                }
                clock.0[earlier..].iter().sum()
            });
        });
        if let Some(seconds) = clock.median() {
            self.all.push(Timing {
                name: name.into(),
                bytes,
                seconds,
                copy_seconds: copies.median(),
            });
        }
    }

    pub fn seconds(&self, name: &str) -> Option<f64> {
        self.all.iter().find(|timing| timing.name == name).map(|timing| timing.seconds)
    }

    pub fn print_shares(&self) {
        for Timing { name, bytes, seconds, copy_seconds } in &self.all {
            let speed = *bytes as f64 / seconds;
            let share = self.copy.as_ref().zip(*copy_seconds).map(|([from, _], seconds)| {
                let copy = from.len() as f64 / seconds;
                format!("1/{:.1} of memcpy at {:.1} GB/s", copy / speed, copy / 1e9)
            });
            println!("{name:44} {:9.1} MB/s  {}", speed / 1e6, share.unwrap_or_default());
        }
    }
}
