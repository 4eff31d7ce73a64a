//! The slow tier's checks of many types, which take long to compile.

#[path = "suite/common.rs"]
#[allow(dead_code, reason = "the suite uses the other helpers")]
mod common;
#[path = "suite/typed.rs"]
mod typed;

use burst_codes::prelude::*;
use typed::{is_shortest, mirrors, same_words};

#[test]
fn specs_mirror_types() {
    mirrors! {
        "Exact(4)" => Exact<U4>, Interleaved<RunLimited<Vt>, Svt, U4>;
        "Cheng1(3)" => Cheng1<U3>, Interleaved<Vt, Vt, U3>;
        "Cheng2(3)" => Cheng2<U3>, Interleaved<Alternating, TwoPosition, U3>;
        "Cheng3(3)" => Cheng3<U3>, DistinctColumns<Vt, TwoPosition, U3>;
        "AtMost(4)" => AtMost<U4>, LevelIntersection<(Levenshtein, Exact<U3>, Exact<U4>)>;
        "AtMostBaseline(3)" => AtMostBaseline<U3>, LevelIntersection<(Levenshtein, Cheng1<U3>)>;
        "NonConsecutive(2)" => NonConsecutive<U2>, Levenshtein;
        "NonConsecutive(3)" => NonConsecutive<U3>, LevelIntersection<(Vt, Scattered<C21, U2, U3>, Exact<U3>)>;
        "Crc(model: AnyEdit, b: 9)" => Crc<AnyEdit<U9>>, Crc<AnyEdit<U9>>;
    }
    same_words::<Interleaved<Vt, C21, U3, Pivot<U2>>>(
        "Interleaved(first: Vt, rest: C21, b: 3, pivot: 2)",
        "Interleaved<Vt, C21, U3, Pivot<U2>>",
    );
}

#[test]
fn a_code_for_a_message_is_the_shortest_that_takes_it() {
    is_shortest::<C21>();
    is_shortest::<Cheng2<U3>>();
    is_shortest::<AtMost<U8>>();
}
