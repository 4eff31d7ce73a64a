//! Checking all of a spec that does not depend on the length.

use super::named::NamedCode;
use super::roles::Role;
use super::variants::Spec;
use crate::alphabet_size::AlphabetSize;
use crate::channel::Bursts;
use crate::error::BuildError;
use crate::params::dim::check_burst;
use crate::params::{MAX_BURST, check_count};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// The deepest nesting. Building an intersection visits its levels twice, so the time doubles with
/// each level of nesting. No useful composition is more than six deep.
const MAX_DEPTH: usize = 10;

/// The most parts that a spec spells out.
const MAX_PARTS: usize = 1024;

impl Spec {
    /// Checks the sizes and the roles of all parts.
    pub(super) fn check(&self) -> Result<(), BuildError> {
        self.check_at(1)?;
        Ok(())
    }

    /// Checks a spec that stands `depth` levels deep. Returns its number of parts, with itself.
    fn check_at(&self, depth: usize) -> Result<usize, BuildError> {
        BuildError::check_range("the spec's depth", depth, 1..=MAX_DEPTH)?;
        self.check_own_sizes()?;
        let mut count = 1;
        for (part, role) in self.parts() {
            count += part.check_at(depth + 1)?;
            if let Some(role) = role {
                part.check_role(role)?;
            }
            BuildError::check_range("the spec's number of parts", count, 1..=MAX_PARTS)?;
        }
        Ok(count)
    }

    /// Checks the sizes of this spec, but not those of its parts. A combinator needs a case here
    /// only to be refused as soon as it is read, since its `from_fn` checks its sizes too.
    fn check_own_sizes(&self) -> Result<(), BuildError> {
        if let Some(size) = self.burst_size()
            && let Some(code) = self.named_code()
        {
            return code.check_size(size);
        }
        match self {
            Self::Interleaved { b, pivot, .. } => {
                check_burst(*b)?;
                BuildError::check_range("the pivot", *pivot, 0..=b - 1)?;
            }
            Self::DistinctColumns { b, .. } => {
                BuildError::check_range("the burst size b", *b, 2..=MAX_BURST)?;
            }
            Self::Scattered { row, b, span } => {
                check_burst(*b)?;
                BuildError::check_range("the span", *span, *b..=MAX_BURST)?;
                row.check_as_scattered_row()?;
            }
            Self::LevelIntersection(levels) => {
                BuildError::check_range("the number of levels", levels.len(), 1..=MAX_BURST)?;
            }
            Self::Times(_, count) => {
                check_count(*count)?;
            }
            Self::Aligned(_, bits) => {
                AlphabetSize::from_bits(*bits)?;
            }
            Self::OverAlphabet(_, q) => {
                AlphabetSize::new(*q)?;
            }
            Self::Located { b, .. } => {
                check_burst(*b)?;
            }
            Self::Claiming { rows, replacing: (more, fewer) } => {
                Bursts::replacing(check_burst(*more)?, *fewer)?;
                rows.claimable_rows()?;
            }
            Self::CrcReplacing(more, fewer) => {
                Bursts::replacing(check_burst(*more)?, *fewer)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// A scattered row is built once for each of the b rows. So a part of it that also builds its
    /// own parts many times would multiply the time.
    fn check_as_scattered_row(&self) -> Result<(), BuildError> {
        let repeats_its_parts =
            |part: &Self| matches!(part, Self::Scattered { .. } | Self::LevelIntersection(_));
        if self.any_part(&repeats_its_parts) {
            return Err(BuildError::Invalid(format!(
                "{self} has levels or scattered rows, so it cannot be a scattered row"
            )));
        }
        Ok(())
    }

    pub(super) fn can_be(&self, role: Role) -> bool {
        match (self, role) {
            (Self::With(code, _), _) | (Self::RunLimited(code), Role::Whole) => code.can_be(role),
            (Self::RunLimited(_), Role::Locating | Role::Bounded) => true,
            _ => match self.named_code() {
                Some(code) => code.roles().contains(&role),
                None => role == Role::Whole,
            },
        }
    }

    pub(super) fn check_role(&self, role: Role) -> Result<(), BuildError> {
        if !self.can_be(role) {
            return Err(self.wrong_role(role));
        }
        Ok(())
    }

    /// The error for this spec in a role that it cannot take.
    pub(super) fn wrong_role(&self, role: Role) -> BuildError {
        let able = codes_for(role);
        BuildError::Invalid(match role {
            Role::Whole if self.can_be(Role::BurstLocator) => {
                format!("{self} only locates a burst: it corrects bursts only inside Located")
            }
            Role::Whole => {
                format!("{self} is a row code: it corrects bursts only inside Interleaved")
            }
            Role::Locating => {
                format!("{self} cannot locate a deletion, as {able} and RunLimited can")
            }
            Role::Bounded => format!("{self} cannot be a row, as {able} and any locating code can"),
            Role::BurstLocator => {
                format!("{self} cannot locate a burst in a whole word, as {able} can")
            }
        })
    }
}

/// The names of the codes that can take `role`. Every locating code is a bounded row too, so those
/// are left out of the list of bounded rows.
fn codes_for(role: Role) -> String {
    let is_listed = |code: &&NamedCode| match role {
        Role::Bounded => code.roles() == [Role::Bounded],
        _ => code.roles().contains(&role),
    };
    let names: Vec<&str> = NamedCode::all().filter(is_listed).map(NamedCode::type_name).collect();
    names.join(", ")
}
