//! The library against brute force from the definitions, and against published values.

mod allocation;
mod alphabet_size;
mod bad_input;
mod beyond;
mod channels;
mod checkpoint;
mod common;
mod crc;
mod encoders;
mod errata;
mod exhaustive;
mod fused;
mod likeliest;
mod located;
mod long_words;
mod matching;
mod packets;
mod published;
mod replacing;
mod rivals;
mod run_length;
mod several;
mod shared_damage;
mod specs;
mod stored;
mod wrappers;
