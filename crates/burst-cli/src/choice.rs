//! From the flags that name a code to a spec and a length.

use crate::args::{CodeArgs, EncoderName};
use crate::failure::Failure;
use crate::output::Record;
use crate::progress::while_busy;
use crate::text::decoding::read_text;
use burst_codes::{
    Alphabet, BuildError, BurstCode, Bursts, Code, Codebook, Codec, Model, NamedCode, Parameter,
    Params, Settings, Spec,
};
use burst_lab::bounds::Formula;
use burst_lab::{optimal_code, parse_spec};
use std::path::Path;

pub type AnyCode = Code<Box<dyn BurstCode>>;

#[derive(Debug)]
pub struct Choice {
    pub spec: Spec,
    /// In bits.
    pub length: usize,
    /// The k that was asked for in place of a length.
    pub message_len: Option<usize>,
    pub alphabet: Alphabet,
    pub params: Params,
    pub encoder: EncoderName,
}

/// The spec that `argument` is or names, and its length if it has one.
pub fn read_spec(argument: &str) -> Result<(Spec, Option<usize>), Failure> {
    let path = Path::new(argument);
    let looks_like_path =
        !["(", "{", "\"", "<", "/*", " //", " #"].iter().any(|sign| argument.contains(sign))
            && argument.contains(['/', '\\', '.']);
    let (source, text) = match looks_like_path || argument == "-" || path.is_file() {
        true => (argument, read_text(path, "a spec", 1 << 20)?),
        false => ("--spec", argument.to_string()),
    };
    parse_spec(&text).map_err(|error| match NamedCode::find(argument) {
        Some(code) => Failure::input(format!(
            "{argument} is a name and no whole spec; use --code {}",
            code.name()
        )),
        None => Failure::input(format!("{source}: {error}")),
    })
}

/// `count` bursts of `size` symbols, each of `width` bits.
pub fn bursts_of(
    model: Model,
    size: usize,
    count: Option<usize>,
    width: usize,
) -> Result<Bursts, BuildError> {
    Bursts::new(model, size.saturating_mul(width))?.times(count.unwrap_or(1))?.aligned(width)
}

fn named(name: &str, args: &CodeArgs, width: usize) -> Result<Spec, Failure> {
    let code = NamedCode::find(name)
        .ok_or_else(|| Failure::input(format!("there is no code {name:?}")))?;
    let takes = |code: &NamedCode, parameter| code.parameters().contains(&parameter);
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
        (true, Some(b)) if args.count.is_none() && width == 1 => Ok(code.spec(model, b)),
        (_, burst) => Ok(code.spec_for(bursts_of(model, burst.unwrap_or(1), args.count, width)?)),
    }
}

/// The settings of `args`. One that no part would read is a mistake.
fn settings(args: &CodeArgs, spec: &Spec) -> Result<Settings, Failure> {
    let given = [
        ("--run", args.run.is_some(), Parameter::RunLimit, "run limit"),
        ("--window", args.window.is_some(), Parameter::Window, "SVT row"),
        ("--modulus", args.modulus.is_some(), Parameter::Modulus, "VT part"),
        ("--degree", args.degree.is_some(), Parameter::Degree, "CRC"),
        ("--failure", args.failure.is_some(), Parameter::Failure, "CRC"),
    ];
    if let Some((flag, .., part)) =
        given.iter().find(|&&(_, is_given, setting, _)| is_given && !spec.reads(setting))
    {
        return Err(Failure::input(format!("{flag} has no effect: {spec} has no {part}")));
    }
    let has = |test: fn(&Spec) -> bool| spec.any_part(&test);
    if args.failure.is_some()
        && has(|part| matches!(part, Spec::Matched(_)))
        && !has(|part| matches!(part, Spec::Crc { .. }))
    {
        return Err(Failure::input(
            "--failure has no effect: the matching encoder refuses a message with a chance below 1e-12",
        ));
    }
    let mut settings = Settings::default();
    (settings.run, settings.window, settings.degree, settings.failure) =
        (args.run, args.window, args.degree, args.failure);
    settings.modulus = args.modulus.map(|modulus| modulus as u64);
    Ok(settings)
}

impl Choice {
    pub fn new(args: &CodeArgs) -> Result<Self, Failure> {
        Self::or_length(args, None)
    }

    /// With a length for when neither `-n` nor the spec gives one.
    pub fn or_length(args: &CodeArgs, default: Option<usize>) -> Result<Self, Failure> {
        let alphabet = Alphabet::from(args.alphabet.unwrap_or_default());
        let width = alphabet.symbol_bits();
        let (mut spec, own_length) = match (&args.spec, &args.code) {
            (Some(argument), _) => read_spec(argument)
                .map(|(spec, length)| (spec.around(args.count.unwrap_or(1), width), length))?,
            (_, Some(name)) => (named(name, args, width)?, None),
            _ => return Err(Failure::input("name a code with --code NAME or --spec SPEC")),
        };
        if let Some(most) = args.max_run {
            spec = Spec::MaxRun(Box::new(spec), most);
        }
        if let Some(percent) = &args.gc {
            spec = Spec::GcShare(Box::new(spec), *percent.start(), *percent.end());
        }
        if args.encoder == EncoderName::Matched
            && !spec.any_part(&|part| matches!(part, Spec::Matched(_)))
        {
            spec = Spec::Matched(Box::new(spec));
        }
        let (settings, params) = (settings(args, &spec)?, Params::new());
        let spec = spec.with(settings);
        let length = match args.message_len {
            Some(_) if args.encoder == EncoderName::Optimal => {
                return Err(Failure::input("-k is for the fast encoder; give the optimal one -n"));
            }
            Some(bits) => Code::for_message_from_fn(bits, &params, |length, params| {
                spec.build(length, params)
            })?
            .length(),
            None => args
                .length
                .map(|length| length.saturating_mul(width))
                .or(own_length)
                .or(default)
                .ok_or_else(|| {
                    Failure::input("the code needs a length: -n N, or -k K for its messages")
                })?,
        };
        Ok(Self {
            spec,
            length,
            message_len: args.message_len,
            alphabet,
            params,
            encoder: args.encoder,
        })
    }

    /// Adds n, which counts the alphabet's symbols.
    pub fn with_length(&self, record: Record) -> Record {
        match self.alphabet.symbol_bits() {
            1 => record.with("n", self.length),
            width => record.with("n", self.length / width).with("symbol_bits", width),
        }
    }

    /// Its type, or its spec if it has settings that the type would not show.
    pub fn label(&self) -> String {
        let has_settings = self.spec.any_part(&|part| matches!(part, Spec::With(..)));
        ron::to_string(&self.spec)
            .ok()
            .filter(|_| has_settings)
            .unwrap_or_else(|| self.spec.to_string())
    }

    pub fn unchecked_if(self, unchecked: bool) -> Self {
        if unchecked { Self { params: self.params.unchecked(), ..self } } else { self }
    }

    pub fn family(&self) -> Result<Box<dyn BurstCode>, BuildError> {
        self.spec.build(self.length, &self.params)
    }

    pub fn code(&self) -> Result<AnyCode, BuildError> {
        if let Some(bits) = self.message_len {
            return Code::for_message_from_fn(bits, &self.params, |length, params| {
                self.spec.build(length, params)
            });
        }
        match self.encoder {
            EncoderName::Optimal => while_busy("making tables", || optimal_code(self.family()?)),
            EncoderName::Fast | EncoderName::Matched => {
                self.spec.code(self.length, &self.params).map_err(|error| match error {
                    BuildError::NoRoom { .. } => {
                        let other = if self.length <= Codebook::MAX_LENGTH
                            && self.encoder == EncoderName::Fast
                        {
                            ", or --encoder optimal"
                        } else {
                            ""
                        };
                        BuildError::Invalid(format!("{error}; try a larger -n{other}"))
                    }
                    other => other,
                })
            }
        }
    }

    /// What the paper prints for this code, if it is one of the paper's.
    pub fn formula(&self) -> Option<f64> {
        let (formula, burst) = Formula::of(&self.spec)?;
        formula.evaluate(self.length, burst)
    }
}
