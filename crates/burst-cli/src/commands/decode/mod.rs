//! `decode`.

mod answers;
mod ball;
mod hints;
mod likeliest;
mod preparation;
mod run;

pub use run::run;
