//! `bounds`, `count`, `tune` and `compare`.

use super::symbol_bits;
use crate::args::{Bounds, Compare, Described, EncoderName, Format, ModelName};
use crate::choice::{Choice, bursts_of, read_spec};
use crate::failure::Failure;
use crate::output::{Plot, Record};
use crate::progress::in_lab;
use burst_codes::{BuildError, Settings};
use burst_lab::bounds::Summary;
use burst_lab::{Entry, Measurement};
use clap::ValueEnum;

const THREE_FIGURES: &str = "\
In bits. formula: as the paper prints it. redundancy: of the best coset, by the method shown.
encoder redundancy: n - k, what the encoder spends.";

pub fn bounds(args: &Bounds) -> Result<(), Failure> {
    let (count, width) = (args.count.unwrap_or(1), symbol_bits(args.alphabet));
    let footer = match (count, width) {
        (1, 1) => {
            "Formulas are as the paper prints them, with m = n/b. `burst count` measures a code."
        }
        _ => {
            "In bits, for a code that corrects lost and added symbols. The paper's formulas are for one burst of bits."
        }
    };
    Record::default()
        .with_all(Summary::new(args.length, args.burst, count, width)?)
        .print_with(args.format, footer)
}

/// Prints a measurement with the formula and the encoder's cost beside it.
fn print_measured(
    record: Record,
    choice: &Choice,
    measured: &Measurement,
    args: &Described,
) -> Result<(), Failure> {
    let spent = match choice.encoder {
        EncoderName::Fast | EncoderName::Matched => {
            choice.code().ok().map(|code| code.redundancy())
        }
        EncoderName::Optimal => {
            measured.size().map(|size| choice.length + 1 - size.bits() as usize)
        }
    };
    choice
        .with_length(record.with("type", choice.spec.to_string()))
        .with_all(measured)
        .with("formula", choice.formula())
        .with("encoder_redundancy", spent)
        .print_with(args.format, THREE_FIGURES)
}

pub fn count(args: &Described) -> Result<(), Failure> {
    let choice = Choice::new(&args.code)?;
    let family = choice.family()?;
    print_measured(Record::default(), &choice, &in_lab(|lab| lab.measure(&family))?, args)
}

pub fn tune(args: &Described) -> Result<(), Failure> {
    if args.code.run.is_some() {
        return Err(Failure::input("tune chooses the run limit, so it takes no --run"));
    }
    let choice = Choice::new(&args.code)?;
    let tuning = in_lab(|lab| {
        lab.tune(choice.length, &choice.params, |length, params| choice.spec.build(length, params))
    })?;
    let mut settings = Settings::default();
    settings.run = Some(tuning.run_limit());
    let tuned = Choice { spec: choice.spec.with(settings), ..choice };
    print_measured(
        Record::default().with("run", tuning.run_limit()),
        &tuned,
        tuning.measurement(),
        args,
    )
}

pub fn compare(args: &Compare) -> Result<(), Failure> {
    let models = ModelName::value_variants()
        .iter()
        .filter(|&&model| args.model.is_none_or(|only| only == model));
    let (width, mut entries) = (symbol_bits(args.alphabet), Vec::new());
    let burst = width
        * BuildError::check_range(
            "the burst size b",
            args.burst,
            1..=burst_codes::MAX_BURST / width,
        )?;
    for &model in models {
        entries.extend(Entry::correcting(bursts_of(model.into(), args.burst, args.count, width)?));
    }
    for argument in &args.spec {
        let (spec, _) = read_spec(argument)?;
        entries.push(Entry::spec(
            &ron::to_string(&spec).map_err(Failure::input)?,
            spec.around(args.count.unwrap_or(1), width),
        ));
    }
    let plot = Plot::open(args.plot.as_deref())?;
    let lengths: Vec<usize> = args
        .lengths
        .iter()
        .flat_map(|lengths| &lengths.0)
        .map(|length| length.saturating_mul(width))
        .collect();
    let comparison = in_lab(|lab| lab.compare(&lengths, burst, &entries))?;
    plot.draw(|| comparison.to_svg())?;
    let mut rows = serde_json::to_value(comparison).map_err(Failure::input)?;
    for row in rows.as_array_mut().into_iter().flatten() {
        ["n", "b"]
            .into_iter()
            .for_each(|key| row[key] = row[key].as_u64().map(|bits| bits / width as u64).into());
        // A note can be long, so a table has it last.
        if let Some(row) = row.as_object_mut().filter(|_| args.format == Format::Table) {
            let note = row.shift_remove_entry("note");
            row.extend(note);
        }
    }
    let footer = format!("{THREE_FIGURES} matched redundancy: the same with --encoder matched.");
    Record::default().with("rows", rows).print_with(args.format, &footer)
}
