//! The strands of a file, and the forms in which they go to a supplier.

use super::plan::Plan;
use crate::files::NamedForm;
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

/// The strands of a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pool {
    pub(super) plan: Plan,
    pub(super) strands: Vec<String>,
}

impl Pool {
    /// What was chosen.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The strands, each between its primers if it has any.
    pub fn strands(&self) -> &[String] {
        &self.strands
    }

    /// Writes the strands as FASTA. A name has the pool's ID and the strand's index, and a reader
    /// needs neither.
    pub fn write_fasta(&self, mut out: impl Write) -> io::Result<()> {
        let name = self.name();
        for (index, strand) in self.strands.iter().enumerate() {
            writeln!(out, ">{name}_{index}\n{strand}")?;
        }
        Ok(())
    }

    /// Writes the strands as an order sheet: CSV with the columns `Name` and `Sequence`.
    pub fn write_sheet(&self, out: impl Write) -> io::Result<()> {
        self.write_as(NamedForm::Csv, out)
    }

    /// Writes the strands as the sheet that IDT's oPools take: CSV with the columns `Pool name` and
    /// `Sequence`. All rows have one name, so that the strands come in one tube.
    pub fn write_opools_sheet(&self, out: impl Write) -> io::Result<()> {
        self.write_opools_as(NamedForm::Csv, out)
    }

    /// Writes the strands in the `form` that a file's name asks for.
    #[doc(hidden)]
    pub fn write_as(&self, form: NamedForm, mut out: impl Write) -> io::Result<()> {
        if let NamedForm::Fasta | NamedForm::Fastq = form {
            return self.write_fasta(out);
        }
        let name = self.name();
        let separator = separator_of(form);
        writeln!(out, "Name{separator}Sequence")?;
        for (index, strand) in self.strands.iter().enumerate() {
            writeln!(out, "{name}_{index}{separator}{strand}")?;
        }
        Ok(())
    }

    /// Writes the sheet for oPools in the `form` that a file's name asks for.
    #[doc(hidden)]
    pub fn write_opools_as(&self, form: NamedForm, mut out: impl Write) -> io::Result<()> {
        let name = self.name();
        let separator = separator_of(form);
        writeln!(out, "Pool name{separator}Sequence")?;
        for strand in &self.strands {
            writeln!(out, "{name}{separator}{strand}")?;
        }
        Ok(())
    }

    fn name(&self) -> String {
        format!("pool_{}", self.plan.pool)
    }
}

/// What stands between the cells of a sheet.
fn separator_of(form: NamedForm) -> char {
    if form == NamedForm::Tsv { '\t' } else { ',' }
}
