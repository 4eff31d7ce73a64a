//! Input whose pauses can be noticed.

use crate::files::source::Source;
use crate::interrupt;
use std::io::{self, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

/// Large enough to keep all cores busy, and small enough to stay in their caches.
pub const BUFFER: usize = 1 << 20;

/// Input that stays away this long has paused.
const PAUSE: Duration = Duration::from_millis(20);

/// After Ctrl-C, a sender takes input until that has been quiet for this long. A receiver waits much
/// longer, since the sender may have had the same Ctrl-C and be ending its stream.
pub const SENDER_WIND_DOWN: Duration = Duration::from_millis(40);
pub const RECEIVER_WIND_DOWN: Duration = Duration::from_millis(500);

pub enum Event<'a> {
    Data(&'a [u8]),
    Pause,
    End,
}

enum Supply {
    /// A plain file never pauses.
    File(Source),
    Thread(Receiver<io::Result<Vec<u8>>>),
}

pub struct Feed {
    supply: Supply,
    piece: Vec<u8>,
    last_data: Instant,
    wind_down: Duration,
    stopping_since: Option<Instant>,
    /// The error that ended a pipe, a socket or a port. What came before it still counts.
    pub hang_up: Option<io::Error>,
}

impl Feed {
    pub fn new(mut source: Source, wind_down: Duration) -> Self {
        let supply = match source.size() {
            Some(_) => Supply::File(source),
            None => {
                let (sender, receiver) = sync_channel(4);
                std::thread::spawn(move || {
                    let (mut buffer, mut is_open) = (vec![0; BUFFER], true);
                    while is_open {
                        let piece = source.read(&mut buffer).map(|count| buffer[..count].to_vec());
                        is_open = piece.as_ref().is_ok_and(|piece| !piece.is_empty());
                        is_open &= sender.send(piece).is_ok();
                    }
                });
                Supply::Thread(receiver)
            }
        };
        Self {
            supply,
            piece: vec![0; BUFFER],
            last_data: Instant::now(),
            wind_down,
            stopping_since: None,
            hang_up: None,
        }
    }

    /// How long there has been no data.
    pub fn quiet(&self) -> Duration {
        self.last_data.elapsed()
    }

    pub fn next(&mut self) -> io::Result<Event<'_>> {
        let count = match &mut self.supply {
            Supply::File(source) => Some(source.read(&mut self.piece)?),
            Supply::Thread(receiver) => match receiver.recv_timeout(PAUSE) {
                Ok(Ok(piece)) => {
                    self.piece = piece;
                    Some(self.piece.len())
                }
                Ok(Err(error)) => {
                    self.hang_up = Some(error);
                    Some(0)
                }
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => Some(0),
            },
        };
        let stopping = interrupt::is_stopping()
            .then(|| self.stopping_since.get_or_insert_with(Instant::now).elapsed());
        Ok(match count {
            Some(0) => Event::End,
            _ if stopping > Some(3 * self.wind_down) => Event::End,
            None if stopping.map(|since| since.min(self.quiet())) > Some(self.wind_down) => {
                Event::End
            }
            None => Event::Pause,
            Some(count) => {
                self.last_data = Instant::now();
                Event::Data(&self.piece[..count])
            }
        })
    }
}
