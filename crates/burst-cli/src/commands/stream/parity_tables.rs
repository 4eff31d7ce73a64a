//! Making the parity's tables while a large file is first read.
//!
//! The library leaves no work running behind a call, since its caller may fork. The command never
//! does.

use crate::files::source::Source;

/// Making the tables takes about as long as coding so many bytes.
const LARGE_FILE: u64 = 4 << 20;

pub fn make_ahead_for(source: &Source) {
    if source.size().is_some_and(|size| size > LARGE_FILE) && rayon::current_num_threads() > 1 {
        std::thread::spawn(burst_stream::make_parity_tables);
    }
}
