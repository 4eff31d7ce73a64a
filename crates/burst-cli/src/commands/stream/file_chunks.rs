//! Reading a plain file, which never pauses.

use super::chunk::{BUFFER, Chunk};
use crate::files::source::Source;
use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};

/// So many chunks may have been read and not yet taken.
const CHUNKS_AHEAD: usize = 2;

pub struct FileChunks {
    current: Chunk,
    reader: Reader,
}

enum Reader {
    Here(Source),
    /// A thread reads ahead, so that coding does not wait for the system's copy. The chunks go round
    /// between the two threads.
    Ahead {
        filled: Receiver<io::Result<Chunk>>,
        emptied: Sender<Chunk>,
    },
}

impl Reader {
    fn ahead(mut source: Source) -> Self {
        let (emptied, to_fill) = channel();
        let (to_take, filled) = channel();
        std::thread::spawn(move || {
            for mut chunk in (0..CHUNKS_AHEAD).map(|_| Chunk::new()).chain(to_fill) {
                let read = chunk.read_from(&mut source).map(|()| chunk);
                let is_open = read.as_ref().is_ok_and(|chunk| !chunk.bytes().is_empty());
                if to_take.send(read).is_err() || !is_open {
                    return;
                }
            }
        });
        Self::Ahead { filled, emptied }
    }
}

impl FileChunks {
    /// For a file of `size` bytes.
    pub fn new(source: Source, size: u64) -> Self {
        let is_worth_a_thread = size > BUFFER as u64 && rayon::current_num_threads() > 1;
        let reader = if is_worth_a_thread { Reader::ahead(source) } else { Reader::Here(source) };
        Self { current: Chunk::new(), reader }
    }

    /// The next bytes, or none at the file's end.
    pub fn next(&mut self) -> io::Result<&[u8]> {
        match &mut self.reader {
            Reader::Here(source) => self.current.read_from(source)?,
            Reader::Ahead { filled, emptied } => {
                // The thread stops at the file's end, and then neither gives nor takes a chunk.
                let Ok(next) = filled.recv() else { return Ok(&[]) };
                let _ = emptied.send(std::mem::replace(&mut self.current, next?));
            }
        }
        Ok(self.current.bytes())
    }
}
