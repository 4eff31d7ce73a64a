//! The overlap of a code's balls.

use crate::errors::invalid;
use crate::lab::in_lab;
use crate::names::{self, Direction};
use crate::request::Request;
use burst_codes::{BuildError, BurstChannel, Bursts, OneWay};
use pyo3::prelude::*;
use serde_json::json;

/// The code's `own` channel, with another `kind` of burst or another `count` of them.
fn changed<'a>(
    own: &'a dyn BurstChannel,
    kind: Option<Bursts>,
    count: Option<usize>,
) -> Result<Box<dyn BurstChannel + 'a>, BuildError> {
    if kind.is_none() && count.is_none() {
        return Ok(Box::new(own));
    }
    let bursts = kind.or_else(|| Bursts::of(own)).ok_or_else(|| {
        BuildError::Invalid("the code's bursts are of no model, so bursts needs a channel".into())
    })?;
    Ok(Box::new(bursts.times(count.unwrap_or(own.most_bursts()))?))
}

/// `kind` is the model and the size of the bursts, and `count` their number, unless those are the
/// code's own.
#[pyfunction]
pub fn overlap(
    py: Python<'_>,
    request: Request,
    kind: Option<(String, usize)>,
    count: Option<usize>,
    direction: &str,
) -> PyResult<String> {
    let Request { asked, threads, .. } = request;
    let bursts_of = |(model, size): (String, usize)| {
        Bursts::in_alphabet(asked.alphabet(), names::model(&model)?, size, 1).map_err(invalid)
    };
    let kind = kind.map(bursts_of).transpose()?;
    let direction = names::direction(direction)?;
    in_lab(py, threads, move |lab| {
        let family = asked.family()?;
        let both_ways = changed(family.channel(), kind, count)?;
        let channel = match direction {
            Direction::Both => both_ways,
            Direction::Deletions => Box::new(OneWay::shortening(both_ways)),
            Direction::Insertions => Box::new(OneWay::lengthening(both_ways)),
        };
        let overlap = lab.overlap(&family, &channel)?;
        let mut fields = json!(overlap);
        fields["_meaning"] = overlap.to_string().into();
        Ok(fields)
    })
}
