//! Finding a stream: its records, and the search for its first header in every wire form.

pub(crate) mod other_forms;
pub(crate) mod record;
pub(crate) mod search;
