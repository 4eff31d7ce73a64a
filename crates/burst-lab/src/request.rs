//! From what a user asks for to a code. The command and the Python package both come through here.

use crate::bounds::Formula;
use crate::count::Measurement;
use crate::optimal::optimal_code;
use burst_codes::{
    Aligned, Alphabet, BuildError, BurstCode, Code, Codec, GcShare, Matched, MaxRun, Parameter,
    Params, Settings, Spec, Times,
};
use std::cell::RefCell;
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
    /// That of [`Matched`].
    Matched,
}

#[derive(Clone)]
enum Subject {
    Spec(Spec),
    Own { name: String, build: Arc<Builder> },
}

#[derive(Clone, Copy, Debug)]
enum Size {
    Symbols(usize),
    MessageBits(usize),
}

/// A combinator that a request puts around its subject.
#[derive(Clone, Copy)]
enum Wrapper {
    Times(usize),
    Aligned(usize),
    MaxRun(usize),
    GcShare(usize, usize),
    Matched,
}

impl Wrapper {
    fn around_spec(self, spec: Spec) -> Spec {
        match self {
            Self::Times(count) => spec.around(count, 1),
            Self::Aligned(width) => spec.around(1, width),
            Self::MaxRun(most) => Spec::MaxRun(spec.into(), most),
            Self::GcShare(least, most) => Spec::GcShare(spec.into(), least, most),
            Self::Matched if spec.any_part(&|part| matches!(part, Spec::Matched(_))) => spec,
            Self::Matched => Spec::Matched(spec.into()),
        }
    }

    fn around_family(
        self,
        length: usize,
        params: &Params,
        inside: &dyn Fn(usize, &Params) -> Built,
    ) -> Built {
        Ok(match self {
            Self::Times(count) => Box::new(Times::from_fn(length, params, count, inside)?),
            Self::Aligned(width) => match inside(length, params)? {
                code if code.channel().symbol_bits() == width && length.is_multiple_of(width) => {
                    code
                }
                code => Box::new(Aligned::from_fn(length, params, width, |_, _| Ok(code))?),
            },
            Self::MaxRun(most) => Box::new(MaxRun::from_fn(length, params, most, inside)?),
            Self::GcShare(least, most) => {
                Box::new(GcShare::from_fn(length, params, least..=most, inside)?)
            }
            Self::Matched => Box::new(Matched::from_fn(length, params, inside)?),
        })
    }
}

/// What `build` makes, inside `wrappers`, of which the last is the outermost.
fn wrapped_family(wrappers: &[Wrapper], build: &Builder, length: usize, params: &Params) -> Built {
    let [inner @ .., outermost] = wrappers else { return build(length, params) };
    outermost.around_family(length, params, &|length, params| {
        wrapped_family(inner, build, length, params)
    })
}

/// A code as a user asks for it at run time: a composition, an alphabet, a length and an encoder.
/// `Display` writes the Rust type.
///
/// ```
/// use burst_codes::{Alphabet, Codec, Spec};
/// use burst_lab::Request;
///
/// let request = Request::new(Spec::DiffVt).with_alphabet(Alphabet::Dna).with_max_run(3).with_message_len(100);
/// assert_eq!(request.to_string(), "MaxRun<Aligned<DiffVt, U2>, U3>");
/// assert_eq!(request.code()?.message_len(), 100);
/// # Ok::<(), burst_codes::BuildError>(())
/// ```
///
/// Whatever the order of the calls, the wrappers go around the composition in this order: `Times`, `Aligned`,
/// `MaxRun`, `GcShare`, `Matched`, and then the settings. `Aligned` and `Matched` are left out if a spec has them.
#[derive(Clone)]
pub struct Request {
    subject: Subject,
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
        match &self.subject {
            Subject::Spec(spec) => self.wrapped(spec).fmt(f),
            // The wrappers are written alike around any part, so a spec can stand in for the family.
            Subject::Own { name, .. } => {
                f.write_str(&self.wrapped(&Spec::Vt).to_string().replacen("Vt", name, 1))
            }
        }
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($this:ident $(, $argument:ident: $ty:ty)?) sets $field:ident = $value:expr;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name($this $(, $argument: $ty)?) -> Self {
            Self { $field: $value, found: OnceLock::new(), ..$this }
        }
    )*};
}

impl Request {
    /// Asks for `spec` over bits, with the fast encoder.
    pub fn new(spec: Spec) -> Self {
        Self::of(Subject::Spec(spec))
    }

    /// Asks for a family that `build` makes at any length in bits, and that reports call `name`.
    pub fn from_fn<F: BurstCode + 'static>(
        name: &str,
        build: impl Fn(usize, &Params) -> Result<F, BuildError> + Send + Sync + 'static,
    ) -> Self {
        let build =
            move |length, params: &Params| -> Built { Ok(Box::new(build(length, params)?)) };
        Self::of(Subject::Own { name: name.into(), build: Arc::new(build) })
    }

    fn of(subject: Subject) -> Self {
        Self {
            subject,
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

    setters! {
        /// Asks for words of so many symbols, in place of a message length.
        with_length(self, symbols: usize) sets size = Some(Size::Symbols(symbols));
        /// Asks for the shortest code for messages of so many bits, in place of a length.
        with_message_len(self, bits: usize) sets size = Some(Size::MessageBits(bits));
        /// Gives the length in bits for when neither of those is asked for, unless one has been given already.
        #[doc(hidden)]
        or_bits(self, bits: Option<usize>) sets default_bits = self.default_bits.or(bits);
        /// Sets the symbols that the length counts and that bursts keep to.
        with_alphabet(self, alphabet: Alphabet) sets alphabet = alphabet;
        /// Sets how many bursts in a word the code corrects.
        with_burst_count(self, count: usize) sets count = count;
        /// Sets the most times that a symbol may come in a row.
        with_max_run(self, most: usize) sets max_run = Some(most);
        /// Sets the percentages that G and C together must lie between.
        with_gc_share(self, percent: RangeInclusive<usize>) sets gc_share = Some(percent);
        /// Sets the encoder, as in `with_encoder(EncoderKind::Matched)`.
        with_encoder(self, encoder: EncoderKind) sets encoder = encoder;
        /// Gives the parts settings, which override any inside the spec.
        with_settings(self, settings: Settings) sets settings = settings;
        /// Admits parts that do not add up to a code.
        unchecked(self) sets params = self.params.clone().unchecked();
    }

    /// The alphabet that was asked for.
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The spec with all its wrappers, unless the family is [your own](Self::from_fn).
    pub fn spec(&self) -> Option<Spec> {
        let Subject::Spec(spec) = &self.subject else { return None };
        Some(self.wrapped(spec))
    }

    /// The same request over bits, unless a limit on the symbols was asked for.
    pub(crate) fn without_symbols(&self) -> Option<Self> {
        if self.max_run.is_some() || self.gc_share.is_some() {
            return None;
        }
        let mut plain = self.clone().with_alphabet(Alphabet::Bits);
        if let Subject::Spec(Spec::Aligned(inside, _)) = &self.subject {
            plain.subject = Subject::Spec((**inside).clone());
        }
        Some(plain)
    }

    /// The wrappers that were asked for, from the innermost.
    fn wrappers(&self) -> Vec<Wrapper> {
        let width = self.alphabet.symbol_bits();
        let wrappers = [
            (self.count != 1).then_some(Wrapper::Times(self.count)),
            (width > 1).then_some(Wrapper::Aligned(width)),
            self.max_run.map(Wrapper::MaxRun),
            self.gc_share
                .as_ref()
                .map(|percent| Wrapper::GcShare(*percent.start(), *percent.end())),
            (self.encoder == EncoderKind::Matched).then_some(Wrapper::Matched),
        ];
        wrappers.into_iter().flatten().collect()
    }

    fn wrapped(&self, spec: &Spec) -> Spec {
        let wrappers = self.wrappers().into_iter();
        wrappers.fold(spec.clone(), |spec, wrapper| wrapper.around_spec(spec)).with(self.settings)
    }

    /// The type, or the spec in RON if that has settings which the type would not show.
    #[doc(hidden)]
    pub fn label(&self) -> String {
        let spec = self.spec().filter(|spec| spec.any_part(&|part| matches!(part, Spec::With(..))));
        spec.and_then(|spec| ron::to_string(&spec).ok()).unwrap_or_else(|| self.to_string())
    }

    /// The name of each setting that no part reads, and the reason. The outermost come first.
    #[doc(hidden)]
    pub fn ignored_settings(&self) -> Vec<(&'static str, String)> {
        let ignored = RefCell::new(Vec::new());
        let note = |part: &Spec| {
            let Spec::With(code, given) = part else { return false };
            let settings = [
                ("run", given.run.is_some(), Parameter::RunLimit, "run limit"),
                ("window", given.window.is_some(), Parameter::Window, "SVT row"),
                ("modulus", given.modulus.is_some(), Parameter::Modulus, "VT part"),
                ("degree", given.degree.is_some(), Parameter::Degree, "CRC"),
                ("failure", given.failure.is_some(), Parameter::Failure, "CRC"),
            ];
            let is_matched = code.any_part(&|part| matches!(part, Spec::Matched(_)))
                && !code.any_part(&|part| matches!(part, Spec::Crc { .. }));
            for (name, _, setting, reader) in settings.into_iter().filter(|setting| setting.1) {
                if !code.reads(setting) {
                    ignored.borrow_mut().push((name, format!("{code} has no {reader}")));
                } else if setting == Parameter::Failure && is_matched {
                    let reason = "the matching encoder refuses a message with a chance below 1e-12";
                    ignored.borrow_mut().push((name, reason.into()));
                }
            }
            false
        };
        self.spec().inspect(|spec| _ = spec.any_part(&note));
        ignored.into_inner()
    }

    /// The family at `length` bits, whatever length was asked for.
    pub fn build(&self, length: usize, params: &Params) -> Result<Box<dyn BurstCode>, BuildError> {
        let params =
            &if self.params.is_unchecked() { params.clone().unchecked() } else { params.clone() };
        match &self.subject {
            Subject::Spec(spec) => self.wrapped(spec).build(length, params),
            Subject::Own { build, .. } => {
                let params =
                    params.or(&self.settings).with_symbol_bits(self.alphabet.symbol_bits());
                wrapped_family(&self.wrappers(), &**build, length, &params)
            }
        }
    }

    /// The length of a word in bits. For a message length that takes a search, whose result is kept.
    pub fn bits(&self) -> Result<usize, BuildError> {
        match (self.size, self.found.get()) {
            (Some(Size::Symbols(count)), _) => {
                Ok(count.saturating_mul(self.alphabet.symbol_bits()))
            }
            (Some(Size::MessageBits(_)), Some(&bits)) => Ok(bits),
            (Some(Size::MessageBits(_)), None) => self.code().map(|code| code.length()),
            (None, _) => self.default_bits.ok_or_else(|| {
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
        let build = |length, params: &Params| self.build(length, params);
        match (self.size, self.encoder) {
            (Some(Size::MessageBits(_)), EncoderKind::Optimal) => {
                Err(BuildError::Invalid("the optimal encoder takes a length n, and not k".into()))
            }
            (Some(Size::MessageBits(bits)), _) => {
                Code::for_message_from_fn(bits, &self.params, build)
                    .inspect(|code| _ = self.found.set(code.length()))
            }
            (_, EncoderKind::Optimal) => optimal_code(self.family()?),
            _ => Code::from_fn(self.bits()?, &self.params, build),
        }
    }

    /// The redundancy that the paper prints for this code, if it is one of the paper's.
    #[doc(hidden)]
    pub fn formula(&self) -> Option<f64> {
        let (formula, burst) = Formula::of(&self.spec()?)?;
        formula.evaluate(self.bits().ok()?, burst)
    }

    /// What the encoder spends, n − k, if there is one. `measured` is that of the [family](Self::family), and
    /// spares the optimal encoder its tables.
    #[doc(hidden)]
    pub fn encoder_redundancy(&self, measured: &Measurement) -> Option<usize> {
        match (self.size, self.encoder) {
            (Some(Size::MessageBits(bits)), _) => Some(self.bits().ok()? - bits),
            (_, EncoderKind::Optimal) => {
                Some(self.bits().ok()? + 1 - measured.size()?.bits() as usize)
            }
            _ => self.code().ok().map(|code| code.redundancy()),
        }
    }
}
