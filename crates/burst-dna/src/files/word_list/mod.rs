//! Files that list the words of a code.
//!
//! Unlike an order sheet's strands, such words may be as short as a name or a row number. So the
//! alphabet is known, and whether a cell is a word in that alphabet decides.

mod cell;
mod heading;
mod layout;
mod rows;
mod table;
mod word_file;

pub use word_file::WordFile;
