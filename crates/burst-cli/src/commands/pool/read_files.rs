//! Giving a pool's reader the reads of files.

use crate::args::PoolRead;
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::progress;
use crate::text::strands::Records;
use burst_dna::{PoolError, PoolReader};
use indicatif::ProgressBar;
use std::fmt::Display;
use std::path::PathBuf;

/// A file whose first so many records are all no reads is refused without a look at the rest.
const MOST_BAD_AT_START: u64 = 100;

/// A file that is being read. A record that is no read is left out, unless none is one.
struct ReadFile<'a> {
    name: &'a str,
    records: Records<'a>,
    good: u64,
    bad: u64,
    first_bad: Option<String>,
    has_ended: bool,
}

fn blame(name: &str, cause: &dyn Display) -> Failure {
    Failure::input(format!("{name}: {cause}"))
}

impl<'a> ReadFile<'a> {
    fn new(
        source: Source,
        name: &'a str,
        bar: &ProgressBar,
        args: &PoolRead,
    ) -> Result<Self, Failure> {
        let records = Records::new(bar.wrap_read(source), name, 0, args.column.as_deref());
        let records = records.map_err(|error| blame(name, &error))?;
        Ok(Self { name, records, good: 0, bad: 0, first_bad: None, has_ended: false })
    }

    /// Gives `reader` the next record, if there is one.
    fn push_next(&mut self, reader: &mut PoolReader, args: &PoolRead) -> Result<(), Failure> {
        let name = self.name;
        let record = match self.records.next() {
            Some(Ok(record)) => record,
            None => return self.end(),
            Some(Err(error)) if self.good == 0 => return Err(blame(name, &error)),
            Some(Err(error)) if args.keep_going => {
                say(format_args!("warning: {name}: {error}; the rest of that file is left out"));
                return self.end();
            }
            Some(Err(error)) => {
                return Err(blame(
                    name,
                    &format_args!("{error}; --keep-going uses the reads before that"),
                ));
            }
        };
        match reader.push_record(&record) {
            Ok(()) => self.good += 1,
            Err(error @ PoolError::NoBase(_)) => {
                self.bad += 1;
                self.first_bad.get_or_insert_with(|| format!("{}: {error}", record.place()));
            }
            Err(error) => return Err(error.into()),
        }
        if self.good == 0 && self.bad == MOST_BAD_AT_START { self.end() } else { Ok(()) }
    }

    /// Tells of the records that were left out.
    fn end(&mut self) -> Result<(), Failure> {
        self.has_ended = true;
        let Self { name, good, bad, first_bad: Some(first), .. } = &*self else { return Ok(()) };
        if *good == 0 {
            return Err(blame(name, &format_args!("{first}, so this is no file of reads")));
        }
        say(format_args!(
            "warning: {name}: {bad} records are no reads, and were left out; the first is {first}"
        ));
        Ok(())
    }
}

/// Gives `reader` a record of each file in turn, so that the reads of a pair come together.
pub fn push_side_by_side(
    reader: &mut PoolReader,
    paths: &[PathBuf],
    args: &PoolRead,
) -> Result<(), Failure> {
    let sources =
        paths.iter().map(|path| Source::open(Some(path))).collect::<Result<Vec<_>, _>>()?;
    let names: Vec<String> = sources.iter().map(|source| source.name.clone()).collect();
    let bar = progress::bytes(sources.iter().map(Source::size).sum(), args.quiet);
    let open =
        |(source, name): (Source, _)| ReadFile::new(source, String::as_str(name), &bar, args);
    let mut files = sources.into_iter().zip(&names).map(open).collect::<Result<Vec<_>, _>>()?;
    while !files.is_empty() {
        for file in &mut files {
            file.push_next(reader, args)?;
        }
        files.retain(|file| !file.has_ended);
    }
    Ok(())
}
