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
}

/// The name, bytes and median seconds of each benchmark that ran.
#[derive(Default)]
pub struct Timings(Vec<(String, usize, f64)>);

impl Timings {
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
        let mut clock = Clock::default();
        let (group, function) = name.split_once('/').unwrap_or((name, "run"));
        let mut group = criterion.benchmark_group(group);
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Bytes(bytes as u64));
        group.bench_function(function, |bencher| {
            bencher.iter_custom(|count| {
                let earlier = clock.0.len();
                (0..count).for_each(|_| iteration(&mut clock));
                clock.0[earlier..].iter().sum()
            });
        });
        clock.0.sort();
        if let Some(median) = clock.0.get(clock.0.len() / 2) {
            self.0.push((name.into(), bytes, median.as_secs_f64()));
        }
    }

    pub fn memcpy(&mut self, criterion: &mut Criterion, data: &[u8]) {
        let mut copy = vec![1; data.len()];
        self.bench(criterion, "memcpy", data.len(), || {
            black_box(&mut copy).copy_from_slice(black_box(data))
        });
    }

    pub fn seconds(&self, name: &str) -> Option<f64> {
        self.0.iter().find(|(known, ..)| known == name).map(|timing| timing.2)
    }

    pub fn print_shares(&self) {
        let speed = |(_, bytes, seconds): &(String, usize, f64)| *bytes as f64 / seconds;
        let copy = self.0.iter().find(|timing| timing.0 == "memcpy").map(speed);
        for timing in &self.0 {
            let share = copy.map(|copy| format!("1/{:.1} of memcpy", copy / speed(timing)));
            println!(
                "{:44} {:9.1} MB/s  {}",
                timing.0,
                speed(timing) / 1e6,
                share.unwrap_or_default()
            );
        }
    }
}
