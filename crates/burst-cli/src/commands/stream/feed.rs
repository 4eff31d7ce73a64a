//! Input whose pauses can be noticed.

use super::chunk::BUFFER;
use super::file_chunks::FileChunks;
use crate::files::PAUSE;
use crate::files::source::Source;
use crate::interrupt;
use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

/// After Ctrl-C, a sender takes input until that has been quiet for this long. A receiver waits
/// much longer, since the sender may have had the same Ctrl-C and be ending its stream.
pub const SENDER_WIND_DOWN: Duration = Duration::from_millis(40);
pub const RECEIVER_WIND_DOWN: Duration = Duration::from_millis(500);

/// Input that does not pause is taken for this many wind-downs.
const LONGEST_WIND_DOWN: u32 = 3;

/// Where a read cannot be broken off, it is given up after Ctrl-C and this much quiet.
const STUCK_READ: Duration = Duration::from_secs(2);

pub enum Event<'a> {
    Data(&'a [u8]),
    Pause,
    End,
}

enum Supply {
    File(FileChunks),
    /// The chunks that a thread reads, and the latest that was taken.
    Thread(Receiver<io::Result<Vec<u8>>>, Vec<u8>),
}

/// All that is read from the source is given out before the end, also after Ctrl-C.
pub struct Feed {
    supply: Supply,
    last_data: Instant,
    stopping_since: Option<Instant>,
    /// The error that ended a pipe, a socket or a port. What came before it still counts.
    pub hang_up: Option<io::Error>,
}

/// Passes on what `source` gives, until that ends or the command has been asked to finish.
fn read_ahead(mut source: Source, chunks: &SyncSender<io::Result<Vec<u8>>>, wind_down: Duration) {
    let (mut buffer, mut last_data, mut stopping_since) = (vec![0; BUFFER], Instant::now(), None);
    loop {
        let read = source.try_read(&mut buffer).map(|count| Some(buffer[..count?].to_vec()));
        if let Some(chunk) = read.transpose() {
            let is_open = chunk.as_ref().is_ok_and(|chunk| !chunk.is_empty());
            if chunks.send(chunk).is_err() || !is_open {
                return;
            }
            last_data = Instant::now();
        }
        // The time counts from here, so one more read empties a pipe that filled while the output
        // was slow.
        if interrupt::is_stopping() {
            let stopping = stopping_since.get_or_insert_with(Instant::now).elapsed();
            if stopping > LONGEST_WIND_DOWN * wind_down
                || stopping.min(last_data.elapsed()) > wind_down
            {
                return;
            }
        }
    }
}

impl Feed {
    pub fn new(source: Source, wind_down: Duration) -> Self {
        let supply = match source.size() {
            Some(size) => Supply::File(FileChunks::new(source, size)),
            None => {
                let (sender, receiver) = sync_channel(4);
                std::thread::spawn(move || read_ahead(source, &sender, wind_down));
                Supply::Thread(receiver, Vec::new())
            }
        };
        let last_data = Instant::now();
        Self { supply, last_data, stopping_since: None, hang_up: None }
    }

    /// How long there has been no data.
    pub fn quiet(&self) -> Duration {
        self.last_data.elapsed()
    }

    pub fn next(&mut self) -> io::Result<Event<'_>> {
        let bytes = match &mut self.supply {
            Supply::File(file) => Some(file.next()?),
            Supply::Thread(receiver, latest) => match receiver.recv_timeout(PAUSE) {
                Ok(Ok(chunk)) => {
                    *latest = chunk;
                    Some(&latest[..])
                }
                Ok(Err(error)) => {
                    self.hang_up = Some(error);
                    Some(&[][..])
                }
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => Some(&[][..]),
            },
        };
        let stopping = interrupt::is_stopping()
            .then(|| self.stopping_since.get_or_insert_with(Instant::now).elapsed());
        let quiet = self.last_data.elapsed();
        Ok(match bytes {
            Some([]) => Event::End,
            None if stopping.map(|since| since.min(quiet)) > Some(STUCK_READ) => Event::End,
            None => Event::Pause,
            Some(bytes) => {
                self.last_data = Instant::now();
                Event::Data(bytes)
            }
        })
    }
}
