//! From what a user asks for to a code. The command and the Python package both come through here.
//!
//! A request first becomes one spec, with all its wrappers and settings. That spec then gives both
//! the family and its name.

use crate::bounds::Formula;
use crate::count::Measurement;
use crate::optimal::optimal_code;
use crate::spent::Spent;
use burst_codes::{
    Alphabet, BuildError, BurstCode, Code, Codec, Constraint, Family, Parameter, Params, Settings,
    Spec, Syndrome, WordList,
};
use serde_json::Number;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

type Built = Result<Box<dyn BurstCode>, BuildError>;

type Builder = dyn Fn(usize, &Params) -> Built + Send + Sync;

/// Which encoder a [`Request`] asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EncoderKind {
    /// That of [`Code::new`], which takes linear time.
    #[default]
    Fast,
    /// That of [`optimal_code`], which needs a length and not a message length.
    Optimal,
    /// That of [`Matched`](burst_codes::Matched).
    Matched,
}

/// A family that no spec describes.
#[derive(Clone)]
struct OwnFamily {
    name: String,
    build: Arc<Builder>,
}

/// Holds the place of an [`OwnFamily`] inside the wrappers of a spec. Any named code would do.
const PLACEHOLDER: Spec = Spec::Vt;

#[derive(Clone, Copy, Debug)]
enum Size {
    Symbols(usize),
    MessageBits(usize),
}

/// A code as a user asks for it at run time: a composition, an alphabet, a length and an encoder.
/// `Display` writes the Rust type.
///
/// ```
/// use burst_codes::{Alphabet, Codec, Spec};
/// use burst_lab::Request;
///
/// let strands = Request::new(Spec::DiffVt).with_alphabet(Alphabet::Dna).with_max_run(3);
/// let request = strands.with_message_len(100);
/// assert_eq!(request.to_string(), "MaxRun<Aligned<DiffVt, U2>, U3>");
/// assert_eq!(request.code()?.message_len(), 100);
/// # Ok::<(), burst_codes::BuildError>(())
/// ```
///
/// Whatever the order of the calls, the wrappers go around the composition in this order: `Times`,
/// `Aligned` or `OverAlphabet`, `MaxRun`, `GcShare`, `Matched`, and then the settings. Those for
/// the alphabet and `Matched` are left out if a spec has them.
#[derive(Clone)]
pub struct Request {
    /// The composition inside the wrappers, or [`PLACEHOLDER`] if there is an own family or a list.
    composition: Spec,
    own: Option<OwnFamily>,
    list: Option<WordList>,
    count: usize,
    alphabet: Alphabet,
    max_run: Option<usize>,
    gc_share: Option<RangeInclusive<usize>>,
    encoder: EncoderKind,
    settings: Settings,
    params: Params,
    size: Option<Size>,
    default_bits: Option<usize>,
    /// The length that the search for a message length has found. Every setter forgets it.
    found: OnceLock<usize>,
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Request").field(&self.label()).field(&self.size).finish_non_exhaustive()
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(list) = &self.list {
            return f.write_str(&list.name());
        }
        match &self.own {
            Some(own) => f.write_str(&self.wrapped().name_around(&own.name)),
            None => self.wrapped().fmt(f),
        }
    }
}

impl Request {
    /// Asks for `spec` over bits, with the fast encoder.
    pub fn new(spec: Spec) -> Self {
        Self {
            composition: spec,
            own: None,
            list: None,
            count: 1,
            alphabet: Alphabet::Bits,
            max_run: None,
            gc_share: None,
            encoder: EncoderKind::Fast,
            settings: Settings::default(),
            params: Params::new(),
            size: None,
            default_bits: None,
            found: OnceLock::new(),
        }
    }

    /// Asks for a family that `build` makes at any length in bits, and that reports call `name`.
    pub fn from_fn<F: BurstCode + 'static>(
        name: &str,
        build: impl Fn(usize, &Params) -> Result<F, BuildError> + Send + Sync + 'static,
    ) -> Self {
        let build =
            move |length, params: &Params| -> Built { Ok(Box::new(build(length, params)?)) };
        let own = OwnFamily { name: name.into(), build: Arc::new(build) };
        Self { own: Some(own), ..Self::new(PLACEHOLDER) }
    }

    /// Asks for `list`, which has its own length, channel and encoder, and takes no wrappers. Its
    /// words are written as bits or numbers, unless [`with_alphabet`](Self::with_alphabet) names
    /// another alphabet of their size.
    pub fn from_list(list: WordList) -> Self {
        Self {
            alphabet: Alphabet::of_size(list.alphabet_size()),
            default_bits: Some(list.length()),
            list: Some(list),
            ..Self::new(PLACEHOLDER)
        }
    }

    /// Forgets the length that was found, which any change to the request can make wrong.
    fn changed(self) -> Self {
        Self { found: OnceLock::new(), ..self }
    }

    /// Asks for words of so many symbols, in place of a message length.
    #[must_use]
    pub fn with_length(self, symbols: usize) -> Self {
        Self { size: Some(Size::Symbols(symbols)), ..self }.changed()
    }

    /// Asks for the shortest code for messages of so many bits, in place of a length.
    #[must_use]
    pub fn with_message_len(self, bits: usize) -> Self {
        Self { size: Some(Size::MessageBits(bits)), ..self }.changed()
    }

    /// Gives the length in bits for when neither of those is asked for, unless one has been given
    /// already.
    #[doc(hidden)]
    #[must_use]
    pub fn or_bits(self, bits: Option<usize>) -> Self {
        Self { default_bits: self.default_bits.or(bits), ..self }.changed()
    }

    /// Sets the symbols that the length counts and that bursts keep to.
    #[must_use]
    pub fn with_alphabet(self, alphabet: Alphabet) -> Self {
        Self { alphabet, ..self }.changed()
    }

    /// Sets how many bursts in a word the code corrects.
    #[must_use]
    pub fn with_burst_count(self, count: usize) -> Self {
        Self { count, ..self }.changed()
    }

    /// Sets the most times that a symbol may come in a row.
    #[must_use]
    pub fn with_max_run(self, most: usize) -> Self {
        Self { max_run: Some(most), ..self }.changed()
    }

    /// Sets the percentages that G and C together must lie between.
    #[must_use]
    pub fn with_gc_share(self, percent: RangeInclusive<usize>) -> Self {
        Self { gc_share: Some(percent), ..self }.changed()
    }

    /// Sets the encoder, as in `with_encoder(EncoderKind::Matched)`.
    #[must_use]
    pub fn with_encoder(self, encoder: EncoderKind) -> Self {
        Self { encoder, ..self }.changed()
    }

    /// Gives the parts settings, which override any inside the spec.
    #[must_use]
    pub fn with_settings(self, settings: Settings) -> Self {
        Self { settings, ..self }.changed()
    }

    /// Admits parts that do not add up to a code.
    #[must_use]
    pub fn unchecked(self) -> Self {
        Self { params: self.params.clone().unchecked(), ..self }.changed()
    }

    /// The alphabet that was asked for.
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The spec with all its wrappers, unless the family is [your own](Self::from_fn) or a list.
    pub fn spec(&self) -> Option<Spec> {
        (self.own.is_none() && self.list.is_none()).then(|| self.wrapped())
    }

    /// The list, if the request was [made from one](Self::from_list).
    pub fn list(&self) -> Option<&WordList> {
        self.list.as_ref()
    }

    /// Refuses any setting that would change `list`, and any other `length` in bits than its own.
    fn check_list(&self, list: &WordList, length: usize) -> Result<(), BuildError> {
        let alphabet_size = list.alphabet_size();
        let own_count = list.channel().most_bursts();
        let cause = if self.alphabet.size() != alphabet_size {
            let asked = self.alphabet.size().q();
            format!("is over an alphabet of {} symbols, and not of {asked}", alphabet_size.q())
        } else if length != list.length() {
            let own = alphabet_size.symbols_in(list.length());
            format!(
                "has words of the length {own}, so n cannot be {}",
                alphabet_size.symbols_in(length)
            )
        } else if self.count != 1 && self.count != own_count {
            format!("has a channel with t = {own_count}, so t cannot be {}", self.count)
        } else if self.max_run.is_some()
            || self.gc_share.is_some()
            || self.encoder == EncoderKind::Matched
            || self.settings != Settings::default()
        {
            "is taken as it is, with no limits on its words, no settings and no other encoder"
                .into()
        } else {
            return Ok(());
        };
        Err(BuildError::Invalid(format!("the list {cause}")))
    }

    /// The same request over bits, unless it is for a list or has a limit on the symbols.
    pub(crate) fn without_symbols(&self) -> Option<Self> {
        if self.max_run.is_some() || self.gc_share.is_some() || self.list.is_some() {
            return None;
        }
        let mut plain = self.clone().with_alphabet(Alphabet::Bits);
        if let Spec::Aligned(inside, _) | Spec::OverAlphabet(inside, _) = &self.composition {
            plain.composition = Spec::clone(inside);
        }
        Some(plain)
    }

    /// The composition inside the wrappers and the settings that were asked for.
    fn wrapped(&self) -> Spec {
        let mut spec = self.composition.clone().around(self.count, 1).over(self.alphabet.size());
        if let Some(most) = self.max_run {
            spec = Spec::MaxRun(spec.into(), most);
        }
        if let Some(percent) = &self.gc_share {
            spec = Spec::GcShare(spec.into(), *percent.start(), *percent.end());
        }
        if self.encoder == EncoderKind::Matched && !is_matched(&spec) {
            spec = Spec::Matched(spec.into());
        }
        spec.with(self.settings)
    }

    /// The type, or the spec in RON if that has settings which the type would not show.
    #[doc(hidden)]
    pub fn label(&self) -> String {
        if let Some(spec) = self.spec()
            && spec.any_part(&|part| matches!(part, Spec::With(..)))
            && let Ok(text) = ron::to_string(&spec)
        {
            return text;
        }
        self.to_string()
    }

    /// The name of each setting that no part reads, and the reason. The outermost come first.
    #[doc(hidden)]
    pub fn ignored_settings(&self) -> Vec<(&'static str, String)> {
        let Some(spec) = self.spec() else { return Vec::new() };
        let mut ignored = Vec::new();
        spec.for_each_part(&mut |part| {
            if let Spec::With(code, settings) = part {
                ignored.extend(ignored_by(code, settings));
            }
        });
        ignored
    }

    /// The family at `length` bits, whatever length was asked for.
    pub fn build(&self, length: usize, params: &Params) -> Result<Box<dyn BurstCode>, BuildError> {
        if let Some(list) = &self.list {
            self.check_list(list, length)?;
            return Ok(Box::new(list.clone()));
        }
        let mut params = params.clone();
        if self.params.is_unchecked() {
            params = params.unchecked();
        }
        let Some(own) = &self.own else { return self.wrapped().build(length, &params) };
        // Symbols that are set only by their bits leave the run limits of a binary code on bits.
        let alphabet_size = self.alphabet.size();
        let params = if alphabet_size.is_power_of_two() {
            params.with_symbol_bits(alphabet_size.stored_bits())
        } else {
            params.with_alphabet_size(alphabet_size)
        };
        self.wrapped().build_around(length, &params, &*own.build)
    }

    /// The length of a word in bits. For a message length that takes a search, whose result is
    /// kept.
    pub fn bits(&self) -> Result<usize, BuildError> {
        match self.size {
            Some(Size::Symbols(count)) => Ok(self.alphabet.size().bits_for(count)),
            Some(Size::MessageBits(_)) if self.list.is_some() => Err(BuildError::Invalid(
                "the list takes no message length, since k follows from its size".into(),
            )),
            Some(Size::MessageBits(_)) => match self.found.get() {
                Some(&bits) => Ok(bits),
                None => Ok(self.code()?.length()),
            },
            None => self.default_bits.ok_or_else(|| {
                BuildError::Invalid(
                    "the code needs a length n, or a length k for its messages".into(),
                )
            }),
        }
    }

    /// The family, for counting and verifying.
    pub fn family(&self) -> Result<Box<dyn BurstCode>, BuildError> {
        self.build(self.bits()?, &self.params)
    }

    /// The code with its encoder.
    pub fn code(&self) -> Result<Code<Box<dyn BurstCode>>, BuildError> {
        if let Some(list) = &self.list {
            let family = self.family()?;
            // This words the error for a list that is too short to carry a message.
            list.code()?;
            return Code::coset(family, Syndrome::default());
        }
        let build = |length, params: &Params| self.build(length, params);
        match (self.size, self.encoder) {
            (Some(Size::MessageBits(_)), EncoderKind::Optimal) => {
                Err(BuildError::Invalid("the optimal encoder takes a length n, and not k".into()))
            }
            (Some(Size::MessageBits(bits)), _) => {
                let code = Code::for_message_from_fn(bits, &self.params, build)?;
                self.found.get_or_init(|| code.length());
                Ok(code)
            }
            (_, EncoderKind::Optimal) => optimal_code(self.family()?),
            _ => Code::from_fn(self.bits()?, &self.params, build),
        }
    }

    /// A code whose decoder gives every codeword that was asked for. For a list that includes the
    /// words without a message, so there a word is its own message, and only the decoder serves.
    #[doc(hidden)]
    pub fn code_for_codewords(&self) -> Result<Code<Box<dyn BurstCode>>, BuildError> {
        let Some(list) = &self.list else { return self.code() };
        let identity = Constraint::none().into_embedding(list.length())?;
        Code::with_embedding(self.family()?, Syndrome::default(), identity)
    }

    /// The redundancy that the paper prints for this code, if it is one of the paper's.
    #[doc(hidden)]
    pub fn formula(&self) -> Option<f64> {
        let (formula, burst) = Formula::of(&self.spec()?)?;
        formula.evaluate(self.bits().ok()?, burst)
    }

    /// What the encoder of `code` spends, n·log q − k. That is an integer if q is a power of two.
    #[doc(hidden)]
    pub fn spent_by(code: &Code<Box<dyn BurstCode>>) -> Number {
        Spent::by(code).number()
    }

    /// What the encoder spends, n·log q − k, if there is one. That is an integer if q is a power
    /// of two. `measured` is that of the [family](Self::family), and spares the optimal encoder its
    /// tables.
    #[doc(hidden)]
    pub fn encoder_redundancy(&self, measured: &Measurement) -> Option<Number> {
        let spent = match (self.size, self.encoder) {
            (Some(Size::MessageBits(message_len)), _) => {
                Spent::new(&self.family().ok()?, self.bits().ok()?, message_len)
            }
            (_, EncoderKind::Optimal) => {
                // The message has ⌊log size⌋ bits, which is one less than the number `size` has.
                let message_len = measured.size()?.bits() as usize - 1;
                Spent::new(&self.family().ok()?, self.bits().ok()?, message_len)
            }
            _ => Spent::by(&self.code().ok()?),
        };
        Some(spent.number())
    }
}

fn is_matched(spec: &Spec) -> bool {
    spec.any_part(&|part| matches!(part, Spec::Matched(_)))
}

/// The name of each of `settings` that has no effect on `code`, and the reason.
fn ignored_by(code: &Spec, settings: &Settings) -> Vec<(&'static str, String)> {
    // Each setting's name, whether it is given, its parameter, and the part that would read it.
    let table = [
        ("run", settings.run.is_some(), Parameter::RunLimit, "run limit"),
        ("window", settings.window.is_some(), Parameter::Window, "SVT row"),
        ("modulus", settings.modulus.is_some(), Parameter::Modulus, "VT part"),
        ("degree", settings.degree.is_some(), Parameter::Degree, "CRC"),
        ("failure", settings.failure.is_some(), Parameter::Failure, "CRC"),
    ];
    // A plain CRC takes its degree from the failure probability, whatever the encoder is.
    let has_plain_crc =
        code.any_part(&|part| matches!(part, Spec::Crc { .. } | Spec::CrcReplacing(..)));
    let mut ignored = Vec::new();
    for (name, is_given, parameter, reader) in table {
        if !is_given {
            continue;
        }
        if !code.reads(parameter) {
            ignored.push((name, format!("{code} has no {reader}")));
        } else if parameter == Parameter::Failure && is_matched(code) && !has_plain_crc {
            let reason = "the matching encoder refuses a message with a chance below 1e-12";
            ignored.push((name, reason.into()));
        }
    }
    ignored
}
