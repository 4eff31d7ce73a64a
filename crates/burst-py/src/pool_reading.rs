//! Reading strands from files, and a pool from its reads.

use crate::errors::{invalid, to_json};
use crate::left_out::Tally;
use crate::pools::{Pair, primers};
use crate::running::{in_background, stop_if_abandoned};
use burst_dna::{PoolError, PoolReader, Record, StrandFile, files_in_pairs, files_of_reads};
use pyo3::prelude::*;
use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};

/// A file of strands that is being read.
struct OpenFile<'a> {
    path: &'a Path,
    records: StrandFile<'static>,
}

fn blame(path: &Path, cause: &dyn Display) -> String {
    format!("{}: {cause}", path.display())
}

impl<'a> OpenFile<'a> {
    fn new(path: &'a Path) -> PyResult<Self> {
        let file = File::open(path)
            .map_err(|error| std::io::Error::new(error.kind(), blame(path, &error)))?;
        let records = StrandFile::new(file).map_err(|error| invalid(blame(path, &error)))?;
        Ok(Self { path, records })
    }

    fn next(&mut self) -> PyResult<Option<Record>> {
        stop_if_abandoned();
        self.records.next().transpose().map_err(|error| invalid(blame(self.path, &error)))
    }

    fn warnings(mut self) -> Vec<String> {
        self.records.take_warnings().iter().map(|warning| blame(self.path, warning)).collect()
    }
}

/// The files that `paths` name, with each folder's files of reads in its place.
fn files_in(paths: &[PathBuf]) -> PyResult<Vec<PathBuf>> {
    let lists = paths.iter().map(files_of_reads).collect::<Result<Vec<_>, _>>();
    Ok(lists.map_err(invalid)?.concat())
}

/// The strands in a file or a folder, and the warnings.
#[pyfunction]
pub fn read_strands(py: Python<'_>, path: PathBuf) -> PyResult<(Vec<String>, Vec<String>)> {
    in_background(py, 1, move || {
        let mut strands = Vec::new();
        let mut warnings = Vec::new();
        for path in files_in(&[path])? {
            let mut file = OpenFile::new(&path)?;
            while let Some(record) = file.next()? {
                strands.push(record.text().trim().into());
            }
            warnings.extend(file.warnings());
        }
        Ok((strands, warnings))
    })
}

/// Counts a text that a reader has been given, and has left out if it is no read.
fn note(
    pushed: Result<(), PoolError>,
    tally: &mut Tally,
    place: impl FnOnce() -> String,
) -> PyResult<()> {
    if let Ok(()) | Err(PoolError::NoBase(_)) = pushed {
        tally.keep(pushed, place);
        return Ok(());
    }
    pushed.map_err(invalid)
}

/// Gives `reader` a record of each file in turn, so that the reads of a pair come together. Returns
/// the warnings.
fn push_side_by_side(reader: &mut PoolReader, paths: &[PathBuf]) -> PyResult<Vec<String>> {
    let open = |path| Ok((OpenFile::new(PathBuf::as_path(path))?, Tally::default()));
    let mut files = paths.iter().map(open).collect::<PyResult<Vec<_>>>()?;
    let mut has_more = true;
    while std::mem::take(&mut has_more) {
        for (file, tally) in &mut files {
            let Some(record) = file.next()? else { continue };
            note(reader.push_record(&record), tally, || blame(file.path, &record.place()))?;
            has_more = true;
        }
    }
    let mut warnings = Vec::new();
    for (file, tally) in files {
        warnings.extend(file.warnings());
        warnings.extend(tally.finish()?);
    }
    Ok(warnings)
}

/// The reads that are given as text.
#[derive(FromPyObject)]
pub struct Texts(Vec<String>, Vec<(String, String)>);

/// Gives `reader` the single reads and the pairs of `texts`. Returns the warning, if there is one.
fn push_texts(reader: &mut PoolReader, Texts(singles, pairs): Texts) -> PyResult<Option<String>> {
    let mut tally = Tally::default();
    for (number, read) in singles.into_iter().enumerate() {
        stop_if_abandoned();
        note(reader.push(&read), &mut tally, || format!("read {number}"))?;
    }
    for (number, (first, second)) in pairs.into_iter().enumerate() {
        stop_if_abandoned();
        note(reader.push_pair(&first, &second), &mut tally, || format!("pair {number}"))?;
    }
    tally.finish()
}

/// What survived, the report as JSON and in sentences, why the file is not whole, and the warnings.
type Outcome = (Vec<u8>, String, String, Option<String>, Vec<String>);

#[pyfunction]
pub fn read_pool(
    py: Python<'_>,
    texts: Texts,
    paths: Vec<PathBuf>,
    pair: Pair,
    pool: Option<&str>,
) -> PyResult<Outcome> {
    let mut reader = PoolReader::new().with_progress(|_, _, _| stop_if_abandoned());
    if let Some(primers) = primers(pair)? {
        reader = reader.with_primers(primers);
    }
    if let Some(id) = pool {
        reader = reader.with_pool(id.parse().map_err(invalid)?);
    }
    in_background(py, 0, move || {
        let mut warnings = Vec::from_iter(push_texts(&mut reader, texts)?);
        for group in files_in_pairs(&files_in(&paths)?) {
            warnings.extend(push_side_by_side(&mut reader, &group)?);
        }
        let recovery = reader.finish();
        let report = recovery.report();
        let error = recovery.error().map(ToString::to_string);
        Ok((recovery.survivors().into(), to_json(report)?, report.to_string(), error, warnings))
    })
}
