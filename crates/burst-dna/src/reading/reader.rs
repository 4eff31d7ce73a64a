//! The reader, and what it gives.

use super::arrangements::best_attempt;
use super::attempt::Settings;
use super::diagnosis::{Diagnosis, Failure};
use super::intake::{Intake, Raw, Reading};
use super::profile::Profile;
use crate::bases;
use crate::error::PoolError;
use crate::files::Record;
use crate::format::{PoolId, tree_code};
use crate::primers::Primers;
use crate::report::Report;
use burst_codes::{BuildError, BurstCode};
use std::fmt;
use std::sync::Arc;

/// Gets a file back from the reads of its pool. It needs the primers, if the reads have any, and
/// nothing else. The crate's front page has an example.
///
/// It keeps up to 2^26 reads, at two bits a base, and works on rayon's thread pool. Its result does
/// not depend on the number of threads.
pub struct PoolReader {
    settings: Settings,
    intake: Intake,
}

impl fmt::Debug for PoolReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PoolReader")
            .field("primers", &self.intake.primers)
            .field("wanted", &self.settings.wanted)
            .finish_non_exhaustive()
    }
}

impl Default for PoolReader {
    fn default() -> Self {
        let settings =
            Settings { code: tree_code(), wanted: None, observer: Arc::new(|_, _, _| ()) };
        Self { settings, intake: Intake::default() }
    }
}

/// What came of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Recovery {
    file: Vec<u8>,
    report: Report,
    error: Option<PoolError>,
}

impl Recovery {
    /// The file, if it has passed its check.
    pub fn into_file(self) -> Result<Vec<u8>, PoolError> {
        self.error.map_or(Ok(self.file), Err)
    }

    /// Why the file is not whole, if it is not.
    pub fn error(&self) -> Option<&PoolError> {
        self.error.as_ref()
    }

    /// All that survived, with zeros in the holes that the report lists. Unless the file is whole,
    /// no check vouches for any of it. If the report has no size, up to 1% more bytes follow the
    /// file's.
    pub fn survivors(&self) -> &[u8] {
        &self.file
    }

    /// The figures of the run.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl PoolReader {
    /// For reads without primers, of whichever pool is read most deeply.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has the reader look for these primers in each read that is pushed from now on. Reads that
    /// have them are tried first, and a read without them is taken as it is. Either primer may also
    /// be spelled as it stands on the other strand.
    #[must_use]
    pub fn with_primers(mut self, primers: Primers) -> Self {
        self.intake.primers = Some(primers);
        self
    }

    /// Asks for one pool among several.
    #[must_use]
    pub fn with_pool(mut self, pool: PoolId) -> Self {
        self.settings.wanted = Some(pool);
        self
    }

    /// For a pool that was written [with this code](crate::PoolWriter::with_code).
    #[must_use]
    pub fn with_code<F: BurstCode + 'static>(
        mut self,
        build: impl Fn(usize, usize) -> Result<F, BuildError> + Send + Sync + 'static,
    ) -> Self {
        self.settings.code =
            Arc::new(move |length, redundancy| Ok(Box::new(build(length, redundancy)?)));
        self
    }

    /// Has [`finish`](Self::finish) call `observer`, from any thread, with a stage and how much of
    /// it is done.
    #[must_use]
    pub fn with_progress(
        mut self,
        observer: impl Fn(&str, u64, u64) + Send + Sync + 'static,
    ) -> Self {
        self.settings.observer = Arc::new(observer);
        self
    }

    /// Takes one read, in either letter case. An `N` is an unknown base. A character that is no
    /// base is refused, and the reader can go on without that read.
    pub fn push(&mut self, read: &str) -> Result<(), PoolError> {
        self.intake.add(Reading::Single(parse(read, None)?.bases))
    }

    /// Takes the two reads of a pair, each as it was read. They are joined where they overlap.
    pub fn push_pair(&mut self, first: &str, second: &str) -> Result<(), PoolError> {
        self.intake.add(Reading::Pair([parse(first, None)?, parse(second, None)?]))
    }

    /// Takes a read from a file. Two records with one name are a pair, if fewer than 8,192 others
    /// come between them. Where the reads of a pair differ, their qualities decide.
    ///
    /// ```no_run
    /// use burst_dna::{PoolReader, StrandFile};
    /// use std::fs::File;
    ///
    /// let firsts = StrandFile::new(File::open("run_R1.fastq.gz")?)?;
    /// let seconds = StrandFile::new(File::open("run_R2.fastq.gz")?)?;
    /// let mut reader = PoolReader::new();
    /// for (first, second) in firsts.zip(seconds) {
    ///     reader.push_record(&first?)?;
    ///     reader.push_record(&second?)?;
    /// }
    /// let file = reader.finish().into_file()?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn push_record(&mut self, record: &Record) -> Result<(), PoolError> {
        let read = parse(record.text(), record.qualities.clone())?;
        match record.name_of_pair() {
            Some(name) => self.intake.add_named(name, read),
            None => self.intake.add(Reading::Single(read.bases)),
        }
    }

    /// Decodes the reads.
    pub fn finish(self) -> Recovery {
        let refused =
            |error| Recovery { file: Vec::new(), report: Report::default(), error: Some(error) };
        self.recover().unwrap_or_else(refused)
    }

    fn recover(self) -> Result<Recovery, PoolError> {
        let run = self.intake.finish()?;
        let profile = Profile::of(&run);
        let attempt = best_attempt(&run, profile, &self.settings)?;
        if attempt.report.whole {
            return Ok(Recovery { file: attempt.file, report: attempt.report, error: None });
        }
        let failure =
            Failure { run: &run, profile, attempt: &attempt, wanted: self.settings.wanted };
        let Diagnosis { cause, shortage, explanation, more_reads } = failure.diagnosis();
        Ok(Recovery {
            file: attempt.file,
            report: Report { cause: Some(cause), shortage, more_reads, ..attempt.report },
            error: Some(PoolError::NotRecovered { cause, explanation }),
        })
    }
}

fn parse(text: &str, qualities: Option<Vec<u8>>) -> Result<Raw, PoolError> {
    Ok(Raw { bases: bases::parse(text).map_err(PoolError::NoBase)?, qualities })
}
