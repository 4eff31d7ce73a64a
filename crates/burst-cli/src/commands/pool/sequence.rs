//! `pool sequence`.

use crate::args::{Container, PoolSequence};
use crate::commands::given_channel;
use crate::failure::Failure;
use crate::files::side_output::SideOutput;
use crate::files::source::Source;
use crate::files::target::Target;
use crate::progress;
use crate::text::strands::for_each_strand;
use crate::text::writing::WordWriter;
use burst_codes::Alphabet;
use burst_dna::Sequencer;
use std::io;

fn sequencer_of(args: &PoolSequence) -> Result<Sequencer, Failure> {
    let mut sequencer = Sequencer::new(args.depth)?.with_dropout(args.dropout)?;
    if let Some(spread) = args.spread {
        sequencer = sequencer.with_spread(spread)?;
    }
    if let Some(molecules) = args.molecules {
        sequencer = sequencer.with_molecules(molecules)?;
    }
    if let Some(synthesis) = &args.synthesis {
        sequencer = sequencer.with_synthesis(synthesis.clone())?;
    }
    if let Some(chance) = args.breaks {
        sequencer = sequencer.with_breaks(chance)?;
    }
    if let Some(channel) = given_channel(&args.random, "pool sequence", Alphabet::Dna)? {
        sequencer = sequencer.with_channel(channel)?;
    }
    Ok(sequencer)
}

fn strands_in(source: Source, column: Option<&str>) -> Result<Vec<String>, Failure> {
    let mut strands = Vec::new();
    for_each_strand(source, 0, column, &mut |record| {
        if record.text().trim().is_empty() {
            return Err(Failure::input(format!("{} has no strand", record.place())));
        }
        strands.push(record.text().to_string());
        Ok(())
    })?;
    if strands.is_empty() {
        return Err(Failure::input("the pool has no strands"));
    }
    Ok(strands)
}

/// The files of `-o` and of `-O`.
struct Outputs {
    first: WordWriter,
    second: Option<WordWriter>,
}

impl Outputs {
    fn open(args: &PoolSequence, source: &Source) -> Result<Self, Failure> {
        let path = args.output.as_deref();
        let first = WordWriter::new(Target::fed_by(path, source)?, path, Alphabet::Dna, None)?;
        let Some(second_path) = args.output2.as_deref() else {
            return Ok(Self { first, second: None });
        };
        let target = Target::beside(path, SideOutput::SECOND_READS, second_path)?;
        let second = WordWriter::new(target, Some(second_path), Alphabet::Dna, None)?;
        Ok(Self { first, second: Some(second) })
    }

    /// Writes the one or two reads of each molecule, under one name.
    fn write<const N: usize>(
        &mut self,
        run: impl ExactSizeIterator<Item = [String; N]>,
    ) -> io::Result<()> {
        let count = run.len() as u64;
        let show = progress::stages(false);
        for (reads, done) in run.zip(0..) {
            show("writing reads", done, count);
            let name = format!("read{}", done + 1);
            for (end, read) in reads.iter().enumerate() {
                let out = match &mut self.second {
                    Some(second) if end == 1 => second,
                    _ => &mut self.first,
                };
                out.strand(read, Some(&name), Container::Fastq)?;
            }
        }
        Ok(())
    }

    /// Neither file takes its place before both are written in full.
    fn commit(self) -> Result<(), Failure> {
        let mut targets = vec![self.first.finish()?];
        targets.extend(self.second.map(WordWriter::finish).transpose()?);
        targets.iter_mut().try_for_each(io::Write::flush)?;
        targets.into_iter().try_for_each(Target::commit)
    }
}

pub fn sequence(args: &PoolSequence) -> Result<(), Failure> {
    let sequencer = sequencer_of(args)?;
    let source = Source::open_reads(args.file.as_deref())?;
    let mut outputs = Outputs::open(args, &source)?;
    let strands = strands_in(source, args.column.as_deref())?;
    match args.paired {
        Some(cycles) => outputs.write(sequencer.pairs(&strands, cycles, args.seed)?)?,
        None => outputs.write(sequencer.reads(&strands, args.seed)?.map(|read| [read]))?,
    }
    outputs.commit()
}
