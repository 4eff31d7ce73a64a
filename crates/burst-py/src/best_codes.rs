//! The bounds on a channel's codes, and the search for a large one.

use crate::errors::{invalid, to_json};
use crate::lab::in_lab;
use crate::names::{self, AlphabetName};
use crate::request::Request;
use crate::running::{in_background_with_stop, stop_if_abandoned};
use crate::words::{Batch, batch_of, words_of};
use burst_codes::{Alphabet, Bits, BuildError, BurstChannel, Bursts};
use burst_lab::bounds::Summary;
use burst_lab::{CodeSearch, Lab};
use pyo3::prelude::*;
use serde_json::{Value, json};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// A channel and a length.
#[derive(FromPyObject)]
pub enum Setting {
    /// Those of a code, with the number of bursts that is asked of it.
    OfCode(Py<Request>, usize),
    /// The length n, the alphabet, and the model, the size and the number of the bursts.
    OfModel(usize, AlphabetName, (Option<String>, usize, usize)),
}

/// A [`Setting`] whose names have been looked up.
enum Resolved {
    OfCode(Box<burst_lab::Request>),
    OfModel(usize, Alphabet, Bursts),
}

impl Setting {
    fn resolve(self) -> PyResult<Resolved> {
        match self {
            Self::OfCode(request, count) => {
                let mut asked = request.get().asked.clone();
                if count != 1 {
                    if asked.spec().is_none() {
                        return Err(invalid(
                            "this code states its own number of bursts, so it takes no t",
                        ));
                    }
                    asked = asked.with_burst_count(count);
                }
                Ok(Resolved::OfCode(asked.into()))
            }
            Self::OfModel(length, alphabet, (model, size, count)) => {
                let alphabet = names::alphabet(alphabet)?;
                let model = names::model(model.as_deref().unwrap_or("exact"))?;
                let bursts = Bursts::in_alphabet(alphabet, model, size, count).map_err(invalid)?;
                Ok(Resolved::OfModel(alphabet.size().bits_for(length), alphabet, bursts))
            }
        }
    }
}

impl Resolved {
    /// Lends `job` the length in bits, the alphabet and the channel.
    fn lend<T>(
        &self,
        job: impl FnOnce(usize, Alphabet, &dyn BurstChannel) -> Result<T, BuildError>,
    ) -> Result<T, BuildError> {
        match self {
            Self::OfCode(asked) => job(asked.bits()?, asked.alphabet(), asked.family()?.channel()),
            Self::OfModel(length, alphabet, bursts) => job(*length, *alphabet, bursts),
        }
    }
}

#[pyfunction]
pub fn bounds(py: Python<'_>, setting: Setting, with_certificate: bool) -> PyResult<String> {
    // Without a model, the paper's bound is asked for above all, which needs n ≥ 2b.
    if let Setting::OfModel(length, alphabet, (None, size, count)) = &setting {
        let alphabet_size = names::alphabet(alphabet.clone())?.size();
        Summary::check_length(*length, *size, *count, alphabet_size).map_err(invalid)?;
    }
    let setting = setting.resolve()?;
    in_lab(py, 0, move |lab| {
        setting.lend(|length, alphabet, channel| {
            let summary = Summary::new(lab, length, channel)?;
            let mut fields = json!(summary);
            if with_certificate {
                fields["certificate"] = Value::from(summary.certificate()?.to_json(alphabet));
            }
            Ok(fields)
        })
    })
}

/// The figures as JSON, and the words. `limits` are the longest run and the percentages of G and C.
/// `run` is the seconds, the steps and the seed.
#[pyfunction]
pub fn search(
    py: Python<'_>,
    setting: Setting,
    limits: (Option<usize>, Option<(usize, usize)>),
    run: (Option<f64>, Option<u64>, u64),
    start: (Vec<u8>, Vec<usize>),
) -> PyResult<(String, Batch)> {
    let setting = setting.resolve()?;
    let (max_run, gc_share) = limits;
    let (seconds, steps, seed) = run;
    let time = seconds.map(Duration::try_from_secs_f64).transpose();
    let time = time.map_err(|_| invalid("seconds must be a finite number that is not negative"))?;
    let start = words_of(&start.0, &start.1)?.into_iter().map(Bits::to_bitvec).collect();
    let should_stop = Arc::new(AtomicBool::new(false));
    let stop = should_stop.clone();

    let job = move |length, alphabet: Alphabet, channel: &dyn BurstChannel| {
        let mut search = CodeSearch::new(length, channel)
            .with_start(start)
            .with_seed(seed)
            .with_stop(move || should_stop.load(Ordering::Relaxed));
        if let Some(most) = max_run {
            search = search.with_max_run(most);
        }
        if let Some((least, most)) = gc_share {
            search = search.with_gc_share(least..=most);
        }
        if let Some(time) = time {
            search = search.with_time(time);
        }
        if let Some(steps) = steps {
            search = search.with_steps(steps);
        }
        let found = Lab::new().with_progress(|_, _, _| stop_if_abandoned()).search(&search)?;
        Ok((alphabet.size().symbols_in(length), found))
    };
    in_background_with_stop(py, &stop, move || {
        let (length, found) = setting.lend(job).map_err(invalid)?;
        let figures = json!({
            "n": length,
            "size": found.words().len(),
            "best_max_size": found.max_size(),
            "optimal": found.is_optimal(),
            "stopped": found.was_stopped(),
        });
        Ok((to_json(figures)?, batch_of(found.words())))
    })
}
