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

pub fn write(args: &PoolWrite) -> Result<(), Failure> {
    let writer = args
        .density
        .into_iter()
        .fold(PoolWriter::new().with_length(args.length), PoolWriter::with_density);
    let writer = args.primers.clone().into_iter().fold(writer, PoolWriter::with_primers);
    let (largest, source, mut file) =
        (writer.largest_file()?, Source::open(args.file.as_deref())?, Vec::new());
    let path = args.output.as_deref();
    let form = FileName::new(path)?.form_of_pool()?;
    if args.format.is_some() && path == Some(Path::new("-")) {
        return Err(Failure::input("--format writes to standard output, so -o must name a file"));
    }
    let mut out = WordWriter::new(Target::fed_by(path, &source)?, path, Alphabet::Dna, None)?;
    source.take(largest as u64 + 1).read_to_end(&mut file)?;
    let pool = while_busy("encoding strands", || writer.write(&file))?;
    let mut buffered = io::BufWriter::with_capacity(1 << 16, &mut out);
    pool.write_as(form, &mut buffered)?;
    buffered.flush()?;
    drop(buffered);
    out.finish()?.commit()?;
    match args.format {
        Some(format) => Record::default().with_all(pool.plan()).print(format),
        None => {
            say(pool.plan());
            Ok(())
        }
    }
}
