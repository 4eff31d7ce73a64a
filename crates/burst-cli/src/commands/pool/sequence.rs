//! `pool sequence`.

use crate::args::{Container, PoolSequence};
use crate::commands::given_channel;
use crate::failure::Failure;
use crate::files::source::Source;
use crate::files::target::Target;
use crate::progress;
use crate::text::strands::for_each_strand;
use crate::text::writing::WordWriter;
use burst_codes::Alphabet;
use burst_dna::Sequencer;

pub fn sequence(args: &PoolSequence) -> Result<(), Failure> {
    let sequencer = Sequencer::new(args.depth)?.with_dropout(args.dropout)?;
    let sequencer = args.spread.into_iter().try_fold(sequencer, Sequencer::with_spread)?;
    let channel = given_channel(&args.random, "pool sequence", Alphabet::Dna)?;
    let sequencer = channel.into_iter().try_fold(sequencer, Sequencer::with_channel)?;
    let (source, path, mut strands) =
        (Source::open_reads(args.file.as_deref())?, args.output.as_deref(), Vec::new());
    let mut out = WordWriter::new(Target::fed_by(path, &source)?, path, Alphabet::Dna, None)?;
    for_each_strand(source, 0, args.column.as_deref(), &mut |record| {
        if record.text().trim().is_empty() {
            return Err(Failure::input(format!("{} has no strand", record.place())));
        }
        strands.push(record.text().to_string());
        Ok(())
    })?;
    if strands.is_empty() {
        return Err(Failure::input("the pool has no strands"));
    }
    let reads = sequencer.reads(&strands, args.seed)?;
    let (count, show) = (reads.len() as u64, progress::stages(false));
    for (read, number) in reads.zip(1_u64..) {
        show("writing reads", number - 1, count);
        out.strand(&read, Some(&format!("read{number}")), Container::Fastq)?;
    }
    out.finish()?.commit()
}
