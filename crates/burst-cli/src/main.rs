//! The `burst` command: arguments and output. The algorithms are in the libraries.

mod args;
mod commands;
mod failure;
mod files;
mod interrupt;
mod output;
mod progress;
mod request;
mod text;

use args::{Cli, Command, Pool};
use clap::{CommandFactory, Parser};
use failure::{Failure, say};
use std::io::Write;
use std::process::ExitCode;

fn run(cli: Cli) -> Result<(), Failure> {
    if let Some(threads) = cli.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(Failure::input)?;
    }
    match cli.command {
        Command::Info(args) => commands::info::info(&args),
        Command::Encode(args) => commands::words::encode(&args),
        Command::Decode(args) => commands::decode::run(&args),
        Command::Corrupt(args) if args.raw => commands::stream::corrupt::run(&args),
        Command::Corrupt(args) => commands::words::corrupt(&args),
        Command::Bounds(args) => commands::best_codes::bounds(&args),
        Command::Search(args) => commands::best_codes::search(&args),
        Command::Count(args) => commands::measure::count(&args),
        Command::Tune(args) => {
            args.code.refuse_words("tune chooses the run limit of a construction")?;
            commands::measure::tune(&args)
        }
        Command::Compare(args) => commands::measure::compare(&args),
        Command::Verify(args) => commands::check::verify(&args),
        Command::Simulate(args) if args.random.is_given() => commands::sweep::run(&args),
        Command::Simulate(args) => commands::check::simulate(&args),
        Command::Replay(args) => commands::replay::run(&args),
        Command::Merge(args) => commands::merge::run(&args),
        Command::Protect(args) => commands::stream::protect::run(&args),
        Command::Recover(args) => commands::stream::recover::run(&args),
        Command::Pool(Pool::Write(args)) => commands::pool::write(&args),
        Command::Pool(Pool::Read(args)) => commands::pool::read(&args),
        Command::Pool(Pool::Sequence(args)) => commands::pool::sequence(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "burst", &mut script);
            let mut out = files::target::Target::open(None)?;
            out.write_all(&script)?;
            out.commit()
        }
    }
}

fn main() -> ExitCode {
    let outcome = run(Cli::parse());
    interrupt::undo_all();
    let (status, message) = match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Data(message)) => (1, message),
        Err(Failure::Input(message)) => (2, message),
    };
    say(format_args!("error: {message}"));
    ExitCode::from(status)
}
