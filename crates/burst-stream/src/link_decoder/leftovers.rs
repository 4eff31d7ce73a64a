//! Telling what is left of the previous stream from the start of the next.
//!
//! The receiver can be done with a stream while the sender is still sending it: the file may be
//! whole without the last parity, a header may have been refused, and a microcontroller sends its
//! last beacon twice.

use crate::decoder::Decoder;
use crate::error::StreamError;
use crate::header::record::Record;
use crate::v2::sync::known_groups::KnownGroups;
use burst_frame::beacon::Beacon;

#[derive(Debug)]
pub(super) enum Leftovers {
    /// The stream with this first header was refused, so the rest of that stream is skipped.
    OfRefused(Record),
    /// The stream was read up to `last_beacon`. If its file came whole, `whole_groups` lists its
    /// groups.
    OfRead { last_beacon: Option<Record>, whole_groups: Option<KnownGroups> },
}

fn tag(header: &Record) -> Option<u32> {
    Beacon::parse(&header.body).map(|beacon| beacon.group.tag)
}

impl Leftovers {
    /// The leftovers of the stream that `decoder` has finished with.
    pub(super) fn of(decoder: &Decoder) -> Self {
        match (decoder.outcome(), decoder.first_header()) {
            (Some(Err(error)), Some(header)) if !matches!(error, StreamError::Damaged(_)) => {
                Self::OfRefused(header.clone())
            }
            _ => {
                let sync = decoder.synchronizer();
                let whole = sync.filter(|_| decoder.report().is_file_whole());
                Self::OfRead {
                    last_beacon: sync.and_then(|sync| sync.beacon.clone()),
                    whole_groups: whole.map(|sync| sync.known.clone()),
                }
            }
        }
    }

    pub(super) fn include(&self, header: &Record) -> bool {
        match self {
            Self::OfRefused(first) => {
                let is_alike =
                    first.body == header.body || tag(first).is_some() && tag(first) == tag(header);
                is_alike && !(header.begins_stream() && header.is_first_copy())
            }
            Self::OfRead { last_beacon, whole_groups } => {
                let Some(Beacon { group, .. }) = Beacon::parse(&header.body) else { return false };
                let is_last_again =
                    last_beacon.as_ref().is_some_and(|last| last.body == header.body);
                match group.lacks_parity {
                    // A sender without parity may use its tag again, so an open group with that tag
                    // may belong to a new stream.
                    true => is_last_again && group.closing.is_some(),
                    false if header.begins_stream() => false,
                    false => {
                        is_last_again
                            || whole_groups.as_ref().is_some_and(|known| known.contains(&group))
                    }
                }
            }
        }
    }
}
