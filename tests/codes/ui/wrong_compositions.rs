use burst_codes::prelude::*;

fn no_burst(_: Exact<U0>) {}

fn too_long(_: NonConsecutive<U5>) {}

fn cannot_locate(_: Interleaved<Svt, Svt, U4>) {}

fn main() {}
