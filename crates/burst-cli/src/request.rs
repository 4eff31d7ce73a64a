//! From the flags that name a code to the lab's request.

use crate::args::{CodeArgs, EncoderName, Lines};
use crate::failure::{Failure, say};
use crate::output::Record;
use crate::progress::while_busy;
use crate::text::decoding::read_text;
use crate::text::word_list::read_word_list;
use burst_codes::{
    Alphabet, AlphabetSize, BuildError, BurstCode, Bursts, Code, Codebook, Model, NamedCode,
    Parameter, Settings, Spec, WordList,
};
use burst_lab::{Request, parse_spec};
use std::path::Path;

/// The spec that `argument` is or names, and its length if it has one.
fn read_spec(argument: &str) -> Result<(Spec, Option<usize>), Failure> {
    let path = Path::new(argument);
    let looks_like_path =
        !["(", "{", "\"", "<", "/*", " //", " #"].iter().any(|sign| argument.contains(sign))
            && argument.contains(['/', '\\', '.']);
    let (source, text) = if looks_like_path || argument == "-" || path.is_file() {
        (argument, read_text(path, "a spec", 1 << 20)?)
    } else {
        ("--spec", argument.to_string())
    };
    parse_spec(&text).map_err(|error| match NamedCode::find(argument) {
        Some(code) => Failure::input(format!(
            "{argument} is a name and no whole spec; use --code {}",
            code.name()
        )),
        None => Failure::input(format!("{source}: {error}")),
    })
}

/// The request for the spec that `argument` is or names. It warns of settings that have no effect.
pub fn of_spec(argument: &str) -> Result<Request, Failure> {
    let (spec, bits) = read_spec(argument)?;
    let request = Request::new(spec).or_bits(bits);
    for (name, reason) in request.ignored_settings() {
        say(format_args!("warning: the setting `{name}` has no effect: {reason}"));
    }
    Ok(request)
}

/// `request` in the alphabet that is `given`, or else in that of its spec, or else in bits. The two
/// must agree, or text would be read in another alphabet than the code's.
pub fn in_alphabet(request: Request, given: Option<Alphabet>) -> Result<Request, Failure> {
    let stated = request.spec().and_then(|spec| spec.stated_alphabet_size());
    let in_spec = stated.map(AlphabetSize::new).transpose()?;
    let alphabet = given.or(in_spec.map(Alphabet::of_size)).unwrap_or(Alphabet::Bits);
    if let Some(size) = in_spec.filter(|&size| size != alphabet.size()) {
        return Err(Failure::input(format!(
            "the spec is over an alphabet of {0} symbols, and not of {1}; give --alphabet {0}",
            size.q(),
            alphabet.size().q()
        )));
    }
    Ok(request.with_alphabet(alphabet))
}

fn named(name: &str, args: &CodeArgs, alphabet: Alphabet) -> Result<Spec, Failure> {
    let code = NamedCode::find(name)
        .ok_or_else(|| Failure::input(format!("there is no code {name:?}")))?;
    let takes = |code: &NamedCode, parameter| code.parameters().contains(&parameter);
    match (takes(code, Parameter::Redundancy), args.redundancy) {
        (true, _) if args.burst.is_some() || args.model.is_some() || args.count.is_some() => {
            return Err(Failure::input(format!(
                "{name} corrects no burst for certain, so it takes no -b, -t or --model"
            )));
        }
        (true, Some(redundancy)) => return Ok(code.spec(Model::Exact, redundancy)),
        (true, None) => {
            return Err(Failure::input("this code needs its bits of checks: --redundancy R"));
        }
        (false, Some(_)) => {
            return Err(Failure::input(format!(
                "--redundancy is for the tree code; {name} works out its own"
            )));
        }
        (false, None) => {}
    }
    let model = args.model.map(Model::from);
    if !takes(code, Parameter::Model) && model.is_some_and(|model| code.models() != [model]) {
        let able: Vec<&str> = NamedCode::all()
            .filter(|code| takes(code, Parameter::Model))
            .map(NamedCode::name)
            .collect();
        return Err(Failure::input(format!(
            "only {} have a choice of --model",
            able.join(" and ")
        )));
    }
    let model = model.or(code.models().first().copied()).unwrap_or(Model::Exact);
    match (takes(code, Parameter::Burst), args.burst) {
        (true, None) => Err(Failure::input("this code needs a burst size: -b B")),
        (false, Some(b)) if !code.sizes().contains(&b) && !takes(code, Parameter::Count) => {
            Err(Failure::input(format!(
                "{} has a fixed burst size of at most {}, so -b cannot be {b}",
                code.type_name(),
                code.sizes().end()
            )))
        }
        (true, Some(b)) if args.count.is_none() && alphabet == Alphabet::Bits => {
            Ok(code.spec(model, b))
        }
        (_, burst) => {
            let (size, count) = (burst.unwrap_or(1), args.count.unwrap_or(1));
            Ok(code.spec_for(Bursts::in_alphabet(alphabet, model, size, count)?))
        }
    }
}

pub fn settings(args: &CodeArgs) -> Settings {
    let mut settings = Settings::default();
    (settings.run, settings.window, settings.degree, settings.failure) =
        (args.run, args.window, args.degree, args.failure);
    settings.modulus = args.modulus.map(|modulus| modulus as u64);
    settings
}

/// Adds the settings of `args`. A flag that no part would read is a mistake.
fn with_settings(request: Request, args: &CodeArgs) -> Result<Request, Failure> {
    let in_spec = request.ignored_settings().len();
    let request = request.with_settings(settings(args));
    match &request.ignored_settings()[..] {
        all @ [(name, reason), ..] if all.len() > in_spec => {
            Err(Failure::input(format!("--{name} has no effect: {reason}")))
        }
        _ => Ok(request),
    }
}

impl CodeArgs {
    pub fn request(&self) -> Result<Request, Failure> {
        Ok(self.request_and_lines()?.0)
    }

    /// The request, and with `--words` the line of each word.
    pub fn request_and_lines(&self) -> Result<(Request, Vec<u64>), Failure> {
        let Some(path) = &self.words else { return Ok((self.composed()?, Vec::new())) };
        let alphabet = self.alphabet.unwrap_or(Alphabet::Bits);
        let model = self.model.map_or(Model::Exact, Model::from);
        let channel =
            Bursts::in_alphabet(alphabet, model, self.burst.unwrap_or(1), self.count.unwrap_or(1))?;
        let (words, lines) = read_word_list(path, alphabet, self.words_column.as_deref())?;
        let request = Request::from_list(WordList::new(words, channel)?).with_alphabet(alphabet);
        Ok((self.length.into_iter().fold(request, Request::with_length), lines))
    }

    /// Refuses `--words`, for a command that cannot take a list for this `reason`.
    pub fn refuse_words(&self, reason: &str) -> Result<(), Failure> {
        if self.words.is_some() {
            return Err(Failure::input(format!("{reason}, so it takes no --words")));
        }
        Ok(())
    }

    /// The request for a named code or a spec.
    fn composed(&self) -> Result<Request, Failure> {
        let alphabet = self.alphabet.unwrap_or(Alphabet::Bits);
        let request = match (&self.spec, &self.code) {
            (Some(argument), _) => of_spec(argument)?.with_burst_count(self.count.unwrap_or(1)),
            (_, Some(name)) => match (named(name, self, alphabet)?, self.encoder) {
                (spec, None | Some(EncoderName::Matched)) => Request::new(spec),
                (spec, Some(EncoderName::Fast | EncoderName::Optimal)) => {
                    Request::new(spec.with_seeds())
                }
            },
            _ => {
                return Err(Failure::input(
                    "name a code with --code NAME or --spec SPEC, or list one with --words FILE",
                ));
            }
        };
        let request = in_alphabet(request, self.alphabet)?
            .with_encoder(self.encoder.unwrap_or_default().into());
        let request = self.max_run.into_iter().fold(request, Request::with_max_run);
        let request = self.gc.clone().into_iter().fold(request, Request::with_gc_share);
        let request = self.length.into_iter().fold(request, Request::with_length);
        with_settings(self.message_len.into_iter().fold(request, Request::with_message_len), self)
    }

    /// The code of `request`, which these flags have made. If it is too short, the error says which
    /// to change.
    pub fn code_of(&self, request: &Request) -> Result<Code<Box<dyn BurstCode>>, Failure> {
        if self.encoder == Some(EncoderName::Optimal) {
            return Ok(while_busy("making tables", || request.code())?);
        }
        request.code().map_err(|error| match error {
            BuildError::NoRoom { length, .. } if self.message_len.is_none() => {
                let is_short = length <= Codebook::MAX_LENGTH
                    && self.encoder.unwrap_or_default() == EncoderName::Fast;
                let other = if is_short { ", or --encoder optimal" } else { "" };
                let cause = match request.alphabet() {
                    Alphabet::Numbers(size) => format!(
                        "a word of {} symbols leaves this encoder no room for a message",
                        size.symbols_in(length)
                    ),
                    _ => error.to_string(),
                };
                Failure::input(format!("{cause}; try a larger -n{other}"))
            }
            other => other.into(),
        })
    }
}

impl Lines {
    /// The request of the code, whose list must leave standard input to the lines.
    pub fn request(&self) -> Result<Request, Failure> {
        let is_standard = |path: &Path| path == Path::new("-");
        if self.code.words.as_deref().is_some_and(is_standard)
            && self.file.as_deref().is_none_or(is_standard)
        {
            return Err(Failure::input(
                "--words and the input cannot both be standard input; name a file",
            ));
        }
        self.code.request()
    }
}

/// Adds n, which counts the alphabet's symbols, and their size unless they are bits.
pub fn with_length(record: Record, request: &Request) -> Result<Record, Failure> {
    let alphabet_size = request.alphabet().size();
    let record = record.with("n", alphabet_size.symbols_in(request.bits()?));
    if alphabet_size == AlphabetSize::BITS {
        return Ok(record);
    }
    Ok(record.with("symbol_bits", alphabet_size.stored_bits()).with("q", alphabet_size.q()))
}
