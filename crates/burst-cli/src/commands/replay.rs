//! `replay`.

use super::given_channel;
use crate::args::{CodeArgs, Replay};
use crate::failure::Failure;
use crate::files::source::Source;
use crate::output::{Plot, Record};
use crate::progress::{in_lab, while_busy};
use crate::text::clusters::{for_each_cluster, open_clusters};
use crate::text::strands::for_each_strand;
use burst_codes::{Alphabet, BurstCode, Family, Reading, SearchSettings, Word};
use burst_lab::{ReadSet, ReplayRow};
use std::path::Path;

/// The reads of a cluster that are kept for the fit, if fewer are decoded.
const LEAST_KEPT: usize = 32;

/// Names the file, since there are two.
fn in_file(path: &Path) -> impl Fn(Failure) -> Failure {
    move |failure| match failure {
        Failure::Input(cause) => Failure::input(format!("{}: {cause}", path.display())),
        other => other,
    }
}

/// The designs, and their alphabet. If none is given, it is bits for digits and otherwise DNA.
fn designs(
    source: Source,
    mut alphabet: Option<Alphabet>,
    column: Option<&str>,
) -> Result<(Vec<Word>, Alphabet), Failure> {
    let mut designs = Vec::new();
    let remedy =
        if alphabet.is_none() { "; --alphabet says what designs are written in" } else { "" };
    for_each_strand(source, 0, column, &mut |strand| {
        let has_letters = strand.text().contains(|found: char| found.is_alphabetic());
        let design = alphabet
            .get_or_insert(if has_letters { Alphabet::Dna } else { Alphabet::Bits })
            .parse(strand.text())
            .map_err(|error| Failure::input(format!("{}: {error}{remedy}", strand.place())))?;
        if let Some(at) = design.unknown().first() {
            return Err(Failure::input(format!(
                "{}: base {} is unknown, which only a read's may be",
                strand.place(),
                at + 1
            )));
        }
        designs.push(design.word().to_bitvec());
        Ok(())
    })?;
    if designs.is_empty() {
        return Err(Failure::input("the file has no designs"));
    }
    Ok((designs, alphabet.unwrap_or(Alphabet::Bits)))
}

/// The first `most_reads` reads of each cluster, for designs of `length` symbols.
fn clusters(
    source: Source,
    args: &Replay,
    alphabet: Alphabet,
    length: usize,
    most_reads: usize,
) -> Result<Vec<Vec<Reading>>, Failure> {
    let mut file =
        open_clusters(source, alphabet, length, args.separator)?.with_most_reads(most_reads);
    let mut clusters = Vec::new();
    for_each_cluster(&mut file, &mut |cluster| {
        let reads = cluster.reads().iter().map(|read| alphabet.parse(read));
        clusters.push(reads.collect::<Result<_, _>>().map_err(Failure::input)?);
        Ok(())
    })?;
    Ok(clusters)
}

/// The label and the family that `flags` ask for. The burst size of a CRC makes no difference here.
fn family(
    flags: CodeArgs,
    alphabet: Alphabet,
    set: &ReadSet,
) -> Result<(String, Box<dyn BurstCode>), Failure> {
    let burst = flags.burst.or(flags.degree.filter(|_| flags.code.is_some()).map(|_| 1));
    let request = CodeArgs { alphabet: Some(alphabet), burst, ..flags }.request()?;
    Ok((request.label(), set.family(&request)?))
}

pub fn run(args: &Replay) -> Result<(), Failure> {
    args.code.refuse_words("a replay needs a family with a coset for each design")?;
    let counts: Vec<usize> = args.reads.iter().cloned().flatten().collect();
    let (settings, plot) =
        (args.search.over(SearchSettings::new())?, Plot::open(args.plot.as_deref())?);
    let (designs, alphabet) =
        designs(Source::open(Some(&args.designs))?, args.code.alphabet, args.column.as_deref())
            .map_err(in_file(&args.designs))?;
    let count = designs.len();
    let symbols = alphabet.size().symbols_in(designs.first().map_or(0, Word::len));
    let most_reads = counts.iter().copied().fold(LEAST_KEPT, usize::max);
    let source = Source::open(Some(&args.clusters))?;
    let clusters =
        clusters(source, args, alphabet, symbols, most_reads).map_err(in_file(&args.clusters))?;
    let set = ReadSet::new(alphabet, designs, clusters)?;
    let length = alphabet.size().symbols_in(set.length());
    if args.code.message_len.is_some() || args.code.length.is_some_and(|own| own != length) {
        return Err(Failure::input(format!(
            "a replay takes its length from the designs, which have {length} symbols; leave out -n and -k"
        )));
    }

    let rivals =
        args.versus.iter().map(|spec| CodeArgs { spec: Some(spec.clone()), ..CodeArgs::default() });
    let all = [args.code.clone()].into_iter().chain(rivals);
    let families = all.map(|flags| family(flags, alphabet, &set)).collect::<Result<Vec<_>, _>>()?;
    let listed: Vec<(&str, &dyn Family)> =
        families.iter().map(|(label, family)| (label.as_str(), family as _)).collect();
    let given = given_channel(&args.random, "replay", alphabet)?;
    let channel =
        given.clone().map_or_else(|| while_busy("fitting the channel", || set.fit()), Ok)?;
    let replay = in_lab(|lab| {
        let lab = lab.clone().with_search(settings);
        if counts.is_empty() { lab } else { lab.with_reads(&counts) }
            .replay(&listed, &set, &channel)
    })?;
    plot.draw(|| replay.to_svg())?;

    let is_table = args.format.is_table();
    let shown = |share: f64| if is_table { (share * 1e4).round() / 1e4 } else { share };
    let row = |row: &ReplayRow| {
        let percent = (is_table && row.clusters() > 0)
            .then(|| 100.0 * row.right() as f64 / row.clusters() as f64);
        let record = Record::default().with_all(row);
        if is_table { record.with("percent_right", percent) } else { record }
    };
    Record::default()
        .with("n", length)
        .with("designs", count)
        .with("fitted", given.is_none())
        .with("deletion", channel.deletion())
        .with("insertion", channel.insertion())
        .with("substitution", channel.substitution())
        .with("burst_lengths", channel.lengths().iter().copied().map(shown).collect::<Vec<_>>())
        .with("doubt", settings.doubt())
        .with("rows", replay.rows().iter().map(row).collect::<Vec<_>>())
        .print_with(
            args.format,
            "clusters: those with enough reads, whose design the code admits. right: by the best guess.\nsure: with less than that doubt. A deletion or an insertion is a burst, with those shares of 1, 2, 3, … symbols.",
        )
}
