//! Writing pools of strands, and simulating their runs.

use crate::errors::{invalid, to_json};
use crate::left_out::Tally;
use crate::running::{each, in_background, stop_if_abandoned};
use crate::words::independent;
use burst_codes::{Alphabet, Independent};
use burst_dna::{FileName, PoolError, PoolWriter, Primers, Sequencer};
use pyo3::prelude::*;
use std::path::PathBuf;

pub type Pair = Option<(String, String)>;

pub fn primers(pair: Pair) -> PyResult<Option<Primers>> {
    pair.map(|(front, back)| Primers::new(&front, &back)).transpose().map_err(invalid)
}

#[pyclass(frozen, module = "burst_codes._native")]
#[derive(Debug)]
pub struct Pool(burst_dna::Pool);

#[pymethods]
impl Pool {
    #[new]
    fn new(
        py: Python<'_>,
        file: Vec<u8>,
        length: usize,
        density: Option<f64>,
        pair: Pair,
        checks: Option<usize>,
        avoided: Vec<String>,
    ) -> PyResult<Self> {
        let mut writer = PoolWriter::new()
            .with_length(length)
            .with_avoided(avoided)
            .with_progress(|_, _, _| stop_if_abandoned());
        if let Some(density) = density {
            writer = writer.with_density(density);
        }
        if let Some(checks) = checks {
            writer = writer.with_checks(checks);
        }
        if let Some(primers) = primers(pair)? {
            writer = writer.with_primers(primers);
        }
        in_background(py, 0, move || writer.write(&file).map(Self).map_err(invalid))
    }

    /// A pickle holds the strands, since encoding them again would take as long as the first time.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        let load = py.import("burst_codes._native")?.getattr("load_pool")?;
        Ok((load, (to_json(&self.0)?,)))
    }

    fn strands(&self) -> Vec<&str> {
        self.0.strands().iter().map(String::as_str).collect()
    }

    /// As JSON, and in sentences.
    fn plan(&self) -> PyResult<(String, String)> {
        Ok((to_json(self.0.plan())?, self.0.plan().to_string()))
    }

    fn warning(&self) -> Option<String> {
        self.0.plan().warning()
    }

    /// The contents of a file with the name `path`, whether they are yet to be gzipped, and a
    /// warning about them.
    fn file(&self, path: PathBuf, opools: bool) -> PyResult<(Vec<u8>, bool, Option<String>)> {
        let name = FileName::new(Some(&path)).map_err(invalid)?;
        let mut bytes = Vec::new();
        if opools {
            self.0.write_opools_as(name.form_of_opools().map_err(invalid)?, &mut bytes)?;
        } else {
            self.0.write_as(name.form_of_pool().map_err(invalid)?, &mut bytes)?;
        }
        Ok((bytes, name.is_zipped, self.0.plan().opools_warning().filter(|_| opools)))
    }
}

/// The pool whose pickle holds `json`.
#[pyfunction]
pub fn load_pool(json: &str) -> PyResult<Pool> {
    serde_json::from_str(json).map(Pool).map_err(invalid)
}

/// The settings of a simulated run, from the keys of a dictionary.
#[derive(Debug, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Run {
    depth: f64,
    spread: Option<f64>,
    dropout: f64,
    molecules: Option<f64>,
    synthesis: Option<[f64; 3]>,
    breaks: Option<f64>,
    /// The rates of a read's errors, and the weights of their burst lengths.
    rates: Option<([f64; 3], Vec<f64>)>,
    seed: u64,
}

impl Run {
    fn sequencer(&self) -> Result<Sequencer, PoolError> {
        let mut sequencer = Sequencer::new(self.depth)?.with_dropout(self.dropout)?;
        if let Some(spread) = self.spread {
            sequencer = sequencer.with_spread(spread)?;
        }
        if let Some(molecules) = self.molecules {
            sequencer = sequencer.with_molecules(molecules)?;
        }
        if let Some([deletion, insertion, substitution]) = self.synthesis {
            let channel = Independent::new(deletion, insertion, substitution)?;
            sequencer = sequencer.with_synthesis(channel)?;
        }
        if let Some(chance) = self.breaks {
            sequencer = sequencer.with_breaks(chance)?;
        }
        if let Some((rates, weights)) = &self.rates {
            sequencer = sequencer.with_channel(independent(*rates, weights, Alphabet::Dna)?)?;
        }
        Ok(sequencer)
    }
}

/// All the items of the iterator that `start` makes. Ctrl-C ends the wait for either.
fn collect<I: ExactSizeIterator<Item: Send> + Send + 'static>(
    py: Python<'_>,
    start: impl FnOnce() -> Result<I, PoolError> + Send + 'static,
) -> PyResult<Vec<I::Item>> {
    let mut items = in_background(py, 1, move || start().map_err(invalid))?;
    let mut all = Vec::new();
    each(py, items.len(), |_| {
        all.extend(items.next());
        Ok(())
    })?;
    Ok(all)
}

#[pyfunction]
pub fn sequence(py: Python<'_>, strands: Vec<String>, run: Run) -> PyResult<Vec<String>> {
    collect(py, move || run.sequencer()?.reads(&strands, run.seed))
}

#[pyfunction]
pub fn sequence_pairs(
    py: Python<'_>,
    strands: Vec<String>,
    run: Run,
    cycles: usize,
) -> PyResult<Vec<(String, String)>> {
    collect(py, move || Ok(run.sequencer()?.pairs(&strands, cycles, run.seed)?.map(Into::into)))
}

/// The reads for each way that may be forwards, and a warning if some were left out.
#[pyfunction]
pub fn orient(texts: Vec<String>, pair: Pair) -> PyResult<(Vec<Vec<String>>, Option<String>)> {
    let mut tally = Tally::default();
    let mut reads = Vec::new();
    for (number, text) in texts.iter().enumerate() {
        // A read by itself is refused only for a character that is no base.
        let checked = burst_dna::orient(&[text], None).map(|_| text);
        reads.extend(tally.keep(checked, || format!("read {number}")));
    }
    let warning = tally.finish()?;
    let ways = burst_dna::orient(&reads, primers(pair)?.as_ref()).map_err(invalid)?;
    Ok((ways, warning))
}
