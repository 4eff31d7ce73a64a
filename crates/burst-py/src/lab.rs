//! The lab's jobs, with their results as JSON.

use crate::composition::Composition;
use crate::errors::{invalid, to_json};
use crate::names::{self, AlphabetName};
use crate::request::Request;
use crate::running::{in_background, stop_if_abandoned};
use crate::search::{Search, settings};
use crate::words::{Codec, independent};
use burst_codes::{BuildError, BurstChannel, Bursts, Codec as _};
use burst_lab::{Entry, Lab, Merged, Noise, Part, Shard, Simulation, Until};
use pyo3::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

/// Does `job` in a lab that stops for Ctrl-C.
pub fn in_lab<T: Serialize>(
    py: Python<'_>,
    threads: usize,
    job: impl FnOnce(&Lab) -> Result<T, BuildError> + Send + 'static,
) -> PyResult<String> {
    let lab = Lab::new().with_progress(|_, _, _| stop_if_abandoned());
    in_background(py, threads, move || to_json(job(&lab).map_err(invalid)?))
}

fn shard((index, count): (usize, usize)) -> PyResult<Shard> {
    Shard::new(index, count).map_err(invalid)
}

#[pyfunction]
pub fn count(py: Python<'_>, request: Request) -> PyResult<String> {
    let Request { asked, threads, .. } = request;
    in_lab(py, threads, move |lab| {
        let measured = lab.measure(&asked.family()?)?;
        Ok(json!({
            "code": asked.label(),
            "n": asked.alphabet().size().symbols_in(asked.bits()?),
            "formula": asked.formula(),
            "encoder_redundancy": asked.encoder_redundancy(&measured),
            "measured": measured,
        }))
    })
}

#[pyfunction]
pub fn compare(
    py: Python<'_>,
    lengths: Vec<usize>,
    bursts: (usize, usize),
    models: Vec<String>,
    alphabet: AlphabetName,
    others: Vec<(String, Composition)>,
) -> PyResult<String> {
    let (alphabet, (size, count)) = (names::alphabet(alphabet)?, bursts);
    let models: Vec<_> = models.iter().map(|name| names::model(name)).collect::<PyResult<_>>()?;
    let threads = others.iter().map(|other| other.1.threads()).max().unwrap_or(0);
    let entry = |(name, composition): (String, Composition)| {
        // A checksum says for itself how many bursts it claims.
        let request = composition.request_in(alphabet)?;
        Ok(Entry::request(
            &name,
            if request.spec().is_some() { request.with_burst_count(count) } else { request },
        ))
    };
    let others = others.into_iter().map(entry).collect::<PyResult<_>>()?;
    in_lab(py, threads, move |lab| {
        let comparison = lab.compare_all(alphabet, &lengths, (&models, size, count), others)?;
        Ok(
            json!({ "rows": comparison, "svg": comparison.to_svg().map_err(|error| error.to_string()) }),
        )
    })
}

#[pyfunction]
pub fn verify_part(py: Python<'_>, request: Request, part: (usize, usize)) -> PyResult<String> {
    let shard = shard(part)?;
    in_lab(py, request.threads, move |lab| lab.verify_part(&request.asked.family()?, shard))
}

/// `counts` are the bursts in a word, unless that is the code's own number, and the flips. `run` is
/// the trials and the seed.
#[pyfunction]
pub fn simulate_part(
    py: Python<'_>,
    codec: Codec,
    channel: Option<(String, usize)>,
    counts: (Option<usize>, usize),
    run: (u64, u64),
    part: (usize, usize),
) -> PyResult<String> {
    let other = channel
        .map(|(model, size)| {
            Bursts::in_alphabet(codec.alphabet, names::model(&model)?, size, 1).map_err(invalid)
        })
        .transpose()?;
    let shard = shard(part)?;
    in_lab(py, codec.threads, move |lab| {
        let own = codec.code.channel();
        let noise = Noise::new(other.as_ref().map_or(own, |other| other as &dyn BurstChannel));
        let noise = noise.with_bursts(counts.0.unwrap_or(own.most_bursts())).with_flips(counts.1);
        lab.simulate_part(&*codec.code, noise, run.0, run.1, shard)
    })
}

/// `errors` has the rate of each kind of error, where `None` is each of `rates` in turn, and the
/// weights of the burst lengths. `reads` has the numbers of reads and how to decode them. `run` is
/// the trials, the failures to stop at, and the seed.
#[pyfunction]
pub fn sweep_part(
    py: Python<'_>,
    codecs: Vec<(String, Codec)>,
    rates: Vec<f64>,
    errors: ([Option<f64>; 3], Vec<f64>),
    reads: Option<(Vec<usize>, Search)>,
    run: (u64, Option<u64>, u64),
    part: (usize, usize),
) -> PyResult<String> {
    let (fixed, weights) = errors;
    let reads = reads
        .map(|(counts, search)| settings(search).map(|settings| (counts, settings)))
        .transpose()?;
    let (shard, until) =
        (shard(part)?, Until::trials(run.0).or_failures(run.1.unwrap_or(u64::MAX)));
    let alphabet =
        codecs.first().ok_or_else(|| invalid("there is no code to simulate"))?.1.alphabet;
    if codecs.iter().any(|(_, codec)| codec.alphabet != alphabet) {
        return Err(invalid(
            "the codes of a sweep share one channel, so they must have one alphabet",
        ));
    }
    in_lab(py, codecs.iter().map(|(_, codec)| codec.threads).max().unwrap_or(0), move |lab| {
        let codes: Vec<_> = codecs
            .iter()
            .map(|(name, codec)| (name.as_str(), &*codec.code as &dyn burst_codes::Codec))
            .collect();
        let channel = |rate| independent(fixed.map(|own| own.unwrap_or(rate)), &weights, alphabet);
        let lab = reads.iter().fold(lab.clone(), |lab, (counts, settings)| {
            lab.with_reads(counts).with_search(*settings)
        });
        lab.sweep_part(&codes, &rates, channel, until, run.2, shard)
    })
}

fn outcomes(simulation: &Simulation) -> Value {
    let mut fields = json!(simulation);
    fields["failed"] = json!(simulation.failed());
    fields
}

/// A verification as it is, and for trials the `points` and perhaps their `svg`.
#[pyfunction]
pub fn merge(parts: Vec<String>) -> PyResult<String> {
    let parts = parts
        .iter()
        .map(|part| serde_json::from_str(part))
        .collect::<Result<_, _>>()
        .map_err(invalid)?;
    match Part::merge(parts).map_err(invalid)? {
        Merged::Verification(report) => to_json(report),
        Merged::Simulation(simulation) => to_json(json!({ "points": [outcomes(&simulation)] })),
        Merged::Sweep(sweep) => {
            let points: Vec<Value> =
                sweep.points().iter().map(|point| outcomes(point.simulation())).collect();
            to_json(
                json!({ "points": points, "svg": sweep.to_svg().map_err(|error| error.to_string()) }),
            )
        }
        _ => Err(invalid("this release cannot show such a job")),
    }
}
