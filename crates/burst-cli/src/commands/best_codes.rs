//! `bounds` and `search`.

use super::{alphabet, describe};
use crate::args::{Bounds, ChannelArgs, Container, Format, Search};
use crate::failure::{Failure, say};
use crate::files::side_output::SideOutput;
use crate::files::target::Target;
use crate::interrupt::{finish_on_signal, is_stopping};
use crate::output::Record;
use crate::progress::in_lab;
use crate::request::{in_alphabet, of_spec};
use crate::text::word_list::read_word_list;
use crate::text::writing::WordWriter;
use burst_codes::{Alphabet, AlphabetSize, BurstChannel, BurstCode, Bursts, Model, Word};
use burst_lab::bounds::Summary;
use burst_lab::{CodeSearch, FoundCode};
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;

const BOUNDS_FOOTER: &str = "\
best max size: no code has more words. min size: some code has that many.
large n redundancy: a bound that holds only as n grows. Redundancies are in bits.";

const FORMULAS_FOOTER: &str = "\
max size and min redundancy: Theorem 4. Formulas are as the paper prints them, with m = n/b.
Of their bounds, only lower-bound holds at every n. `burst count` measures a code.";

const KIN_FOOTER: &str = "\
min redundancy: a closed form, for a code that corrects lost and added symbols.
The paper's formulas are for one burst of bits.";

/// What holds the channel that the flags name.
enum ChannelOwner {
    Model(Bursts),
    Code(Box<dyn BurstCode>),
}

/// The words and the channel that the flags name.
struct Setting {
    owner: ChannelOwner,
    alphabet: Alphabet,
    /// The length of a word in bits.
    length: usize,
}

impl Setting {
    fn of(args: &ChannelArgs) -> Result<Self, Failure> {
        let count = args.count.unwrap_or(1);
        if let Some(argument) = &args.spec {
            let mut request =
                in_alphabet(of_spec(argument)?.with_burst_count(count), args.alphabet)?;
            if let Some(length) = args.length {
                request = request.with_length(length);
            }
            let owner = ChannelOwner::Code(request.family()?);
            return Ok(Self { owner, alphabet: request.alphabet(), length: request.bits()? });
        }
        // Without a spec, the parser has demanded both sizes.
        let burst = args.burst.unwrap_or_default();
        let symbols = args.length.unwrap_or_default();
        let alphabet = alphabet(args.alphabet);
        let model = args.model.map_or(Model::Exact, Model::from);
        let owner = ChannelOwner::Model(Bursts::in_alphabet(alphabet, model, burst, count)?);
        Ok(Self { owner, alphabet, length: alphabet.size().bits_for(symbols) })
    }

    /// The channel in words. A spec may keep to symbols that the words are not written in.
    fn describe_channel(&self) -> String {
        let text = describe(self.channel(), self.alphabet);
        let symbols = self.channel().alphabet_size();
        if symbols == self.alphabet.size() {
            return text;
        }
        format!("{text}, where a symbol has {} bits", symbols.stored_bits())
    }

    fn channel(&self) -> &dyn BurstChannel {
        match &self.owner {
            ChannelOwner::Model(bursts) => bursts,
            ChannelOwner::Code(code) => code.channel(),
        }
    }
}

pub fn bounds(args: &Bounds) -> Result<(), Failure> {
    let ChannelArgs { length, burst, model, count, .. } = args.channel;
    // Without a model, the command is asked for the paper's bound above all, which needs n ≥ 2b.
    if let (Some(length), Some(burst), None) = (length, burst, model) {
        let alphabet_size = alphabet(args.channel.alphabet).size();
        Summary::check_length(length, burst, count.unwrap_or(1), alphabet_size)?;
    }
    let setting = Setting::of(&args.channel)?;
    let channel = setting.channel();
    let open = |path| Target::beside(None, SideOutput::CERTIFICATE, path);
    let certificate_file = args.certificate.as_deref().map(open).transpose()?;

    let summary = in_lab(|lab| Summary::new(lab, setting.length, channel))?;
    if let Some(mut file) = certificate_file {
        file.write_all(summary.certificate()?.to_json(setting.alphabet).as_bytes())?;
        file.commit()?;
    }
    let mut record = Record::default().with_all(summary.of_paper());
    if channel.most_bursts() > 1 || setting.alphabet != Alphabet::Bits {
        record = record.with("q", channel.alphabet_size().q());
    }
    let best =
        Record::default().with_all(summary.best()).with("channel", setting.describe_channel());
    // Scripts may take the columns of CSV by their places, so those of the paper stay first.
    if args.format == Format::Csv {
        return record.with_last_columns(best).print(args.format);
    }
    let is_papers = channel.most_bursts() == 1 && channel.alphabet_size() == AlphabetSize::BITS;
    let footer = if is_papers { FORMULAS_FOOTER } else { KIN_FOOTER };
    record.with_all(best).print_with(args.format, &format!("{BOUNDS_FOOTER}\n{footer}"))
}

pub fn search(args: &Search) -> Result<(), Failure> {
    let setting = Setting::of(&args.channel)?;
    finish_on_signal(Some("note: stopping with the best code so far; Ctrl-C again discards it"));
    // The file is opened before the search, so that a bad path does not waste that. It is opened
    // before the list to start from too, which it may replace.
    let path = args.output.as_deref();
    let open = |path| {
        WordWriter::new(Target::apart_from_inputs(path)?, Some(path), setting.alphabet, None)
    };
    let writer = path.map(open).transpose()?;

    let search = code_search(args, &setting)?;
    let found = in_lab(|lab| lab.search(&search))?;
    if let Some(writer) = writer {
        write_words(writer, found.words())?;
    }
    if path == Some(Path::new("-")) {
        say(verdict(&found));
        return Ok(());
    }
    print_found(args, &setting, &found)
}

/// The search that the flags ask for.
fn code_search<'a>(args: &Search, setting: &'a Setting) -> Result<CodeSearch<'a>, Failure> {
    let mut search = CodeSearch::new(setting.length, setting.channel())
        .with_seed(args.seed)
        .with_stop(is_stopping);
    if let Some(most) = args.max_run {
        search = search.with_max_run(most);
    }
    if let Some(percent) = &args.gc {
        search = search.with_gc_share(percent.clone());
    }
    if let Some(time) = args.seconds {
        search = search.with_time(time);
    }
    if let Some(steps) = args.steps {
        search = search.with_steps(steps);
    }
    if let Some(path) = &args.start {
        let (words, _) = read_word_list(path, setting.alphabet, args.column.as_deref())?;
        let is_output = |output: &Path| same_file::is_same_file(path, output).unwrap_or(false);
        if args.output.as_deref().is_some_and(is_output) {
            check_has_only_words(path, &words, setting.alphabet)?;
        }
        search = search.with_start(words);
    }
    Ok(search)
}

/// Refuses to replace the list at `path` if that would lose names or other text beside its `words`.
fn check_has_only_words(path: &Path, words: &[Word], alphabet: Alphabet) -> Result<(), Failure> {
    let text = std::fs::read_to_string(path).unwrap_or_default();
    if text.lines().eq(words.iter().map(|word| alphabet.format(word))) {
        return Ok(());
    }
    Err(Failure::input(format!(
        "{}: -o replaces the list to start from only if that is plain lines of words; write to \
         another file",
        path.display()
    )))
}

fn write_words(mut writer: WordWriter, words: &[Word]) -> Result<(), Failure> {
    for word in words {
        writer.word(word, None, Container::Lines)?;
    }
    writer.finish()?.commit()
}

fn print_found(args: &Search, setting: &Setting, found: &FoundCode) -> Result<(), Failure> {
    let record = Record::default()
        .with("n", setting.alphabet.size().symbols_in(setting.length))
        .with("channel", setting.describe_channel())
        .with("size", found.words().len())
        .with("best_max_size", found.max_size().to_string())
        .with("optimal", found.is_optimal())
        .with("stopped", found.was_stopped());
    let words = found.words().iter().map(|word| setting.alphabet.format(word));
    if args.format == Format::Json {
        return record.with("words", words.collect::<Vec<String>>()).print(args.format);
    }
    // A table shows the words only if they are written nowhere else.
    if args.output.is_some() {
        return record.print_with(args.format, &verdict(found));
    }
    let rows: Vec<Value> = words.map(|word| json!({ "word": word })).collect();
    record.with("words", rows).print_with(args.format, &verdict(found))
}

fn verdict(found: &FoundCode) -> String {
    let size = found.words().len();
    let words = if size == 1 { "word" } else { "words" };
    if found.is_optimal() {
        return format!("Found {size} {words}, and no code has more.");
    }
    format!("Found {size} {words}. No code has more than {}.", found.max_size())
}
