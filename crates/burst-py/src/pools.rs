//! Pools of strands.

use crate::errors::{invalid, to_json};
use crate::running::{each, in_background, stop_if_abandoned};
use crate::words::independent;
use burst_codes::Alphabet;
use burst_dna::{PoolError, PoolReader, PoolWriter, Primers, Sequencer, StrandFile};
use pyo3::prelude::*;
use std::fs::File;
use std::path::{Path, PathBuf};

type Pair = Option<(String, String)>;

fn primers(pair: Pair) -> PyResult<Option<Primers>> {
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
    ) -> PyResult<Self> {
        let writer = density
            .into_iter()
            .fold(PoolWriter::new().with_length(length), PoolWriter::with_density);
        let writer = primers(pair)?.into_iter().fold(writer, PoolWriter::with_primers);
        in_background(py, 0, move || writer.write(&file).map(Self).map_err(invalid))
    }

    fn strands(&self) -> Vec<&str> {
        self.0.strands().iter().map(String::as_str).collect()
    }

    /// As JSON, and in sentences.
    fn plan(&self) -> PyResult<(String, String)> {
        Ok((to_json(self.0.plan())?, self.0.plan().to_string()))
    }

    fn file(&self, is_sheet: bool) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        if is_sheet { self.0.write_sheet(&mut bytes) } else { self.0.write_fasta(&mut bytes) }?;
        Ok(bytes)
    }
}

/// Calls `visit` with the letters of each record of a file.
fn for_each_in(path: &Path, visit: &mut dyn FnMut(&str) -> Result<(), PoolError>) -> PyResult<()> {
    let blame = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
    let file =
        File::open(path).map_err(|error| std::io::Error::new(error.kind(), blame(&error)))?;
    StrandFile::new(file).map_err(|error| invalid(blame(&error)))?.try_for_each(|record| {
        stop_if_abandoned();
        let record = record.map_err(|error| invalid(blame(&error)))?;
        visit(record.text())
            .map_err(|error| invalid(blame(&format_args!("{}: {error}", record.place()))))
    })
}

#[pyfunction]
pub fn read_strands(py: Python<'_>, path: PathBuf) -> PyResult<Vec<String>> {
    in_background(py, 1, move || {
        let mut strands = Vec::new();
        for_each_in(&path, &mut |text| {
            strands.push(text.trim().into());
            Ok(())
        })?;
        Ok(strands)
    })
}

/// What survived, the report as JSON and in sentences, and why the file is not whole.
#[pyfunction]
pub fn read_pool(
    py: Python<'_>,
    reads: Vec<String>,
    paths: Vec<PathBuf>,
    pair: Pair,
    pool: Option<&str>,
) -> PyResult<(Vec<u8>, String, String, Option<String>)> {
    let reader = PoolReader::new().with_progress(|_, _, _| stop_if_abandoned());
    let reader = primers(pair)?.into_iter().fold(reader, PoolReader::with_primers);
    let mut reader = pool
        .map(str::parse)
        .transpose()
        .map_err(invalid)?
        .into_iter()
        .fold(reader, PoolReader::with_pool);
    in_background(py, 0, move || {
        for (number, read) in reads.into_iter().enumerate() {
            stop_if_abandoned();
            reader.push(&read).map_err(|error| invalid(format_args!("read {number}: {error}")))?;
        }
        paths.iter().try_for_each(|path| for_each_in(path, &mut |text| reader.push(text)))?;
        let recovery = reader.finish();
        let report = recovery.report();
        Ok((
            recovery.survivors().into(),
            to_json(report)?,
            report.to_string(),
            recovery.error().map(ToString::to_string),
        ))
    })
}

/// `run` is the depth, the spread unless it is the usual one, and the dropout.
#[pyfunction]
pub fn sequence(
    py: Python<'_>,
    strands: Vec<String>,
    run: (f64, Option<f64>, f64),
    rates: Option<([f64; 3], Vec<f64>)>,
    seed: u64,
) -> PyResult<Vec<String>> {
    let channel = rates
        .map(|(rates, weights)| independent(rates, &weights, Alphabet::Dna))
        .transpose()
        .map_err(invalid)?;
    let start = || {
        let sequencer =
            run.1.into_iter().try_fold(Sequencer::new(run.0)?, Sequencer::with_spread)?;
        channel
            .into_iter()
            .try_fold(sequencer.with_dropout(run.2)?, Sequencer::with_channel)?
            .reads(&strands, seed)
    };
    let (mut reads, mut all) = (start().map_err(invalid)?, Vec::new());
    each(py, reads.len(), |_| {
        all.extend(reads.next());
        Ok(())
    })?;
    Ok(all)
}

#[pyfunction]
pub fn orient(reads: Vec<String>, pair: Pair) -> PyResult<Vec<Vec<String>>> {
    burst_dna::orient(&reads, primers(pair)?.as_ref()).map_err(invalid)
}
