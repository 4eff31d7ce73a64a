//! `pool write`.

use crate::args::PoolWrite;
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::files::target::Target;
use crate::output::Record;
use crate::progress::while_busy;
use crate::text::writing::WordWriter;
use burst_codes::Alphabet;
use burst_dna::{FileName, PoolWriter};
use std::io::{self, Read, Write};
use std::path::Path;

fn writer_of(args: &PoolWrite) -> PoolWriter {
    let mut writer = PoolWriter::new().with_length(args.length).with_avoided(&args.avoid);
    if let Some(density) = args.density {
        writer = writer.with_density(density);
    }
    if let Some(checks) = args.checks {
        writer = writer.with_checks(checks);
    }
    if let Some(primers) = &args.primers {
        writer = writer.with_primers(primers.clone());
    }
    writer
}

pub fn write(args: &PoolWrite) -> Result<(), Failure> {
    let writer = writer_of(args);
    let largest = writer.largest_file()?;
    let source = Source::open(args.file.as_deref())?;
    let path = args.output.as_deref();
    let name = FileName::new(path)?;
    let form = if args.opools { name.form_of_opools()? } else { name.form_of_pool()? };
    if args.format.is_some() && path == Some(Path::new("-")) {
        return Err(Failure::input("--format writes to standard output, so -o must name a file"));
    }
    let mut out = WordWriter::new(Target::fed_by(path, &source)?, path, Alphabet::Dna, None)?;

    // One byte too many is enough for the writer to refuse the file.
    let mut file = Vec::new();
    source.take(largest as u64 + 1).read_to_end(&mut file)?;
    let pool = while_busy("encoding strands", || writer.write(&file))?;

    let mut buffered = io::BufWriter::with_capacity(1 << 16, &mut out);
    if args.opools {
        pool.write_opools_as(form, &mut buffered)?;
    } else {
        pool.write_as(form, &mut buffered)?;
    }
    buffered.flush()?;
    drop(buffered);
    out.finish()?.commit()?;

    match args.format {
        Some(format) => Record::default().with_all(pool.plan()).print(format)?,
        None => say(pool.plan()),
    }
    let of_sheet = pool.plan().opools_warning().filter(|_| args.opools);
    for warning in pool.plan().warning().into_iter().chain(of_sheet) {
        say(format_args!("warning: {warning}"));
    }
    Ok(())
}
