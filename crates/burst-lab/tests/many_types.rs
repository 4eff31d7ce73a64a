//! The slow tier's runs of the kit on many types, which take long to compile. `suite/laws.rs` has a few.

use burst_codes::prelude::*;
use burst_lab::check_laws;
use burst_lab::kit::Kit;

include!("suite/pass.rs");

#[test]
fn constructions() {
    pass!(Kit::new().with_cases(64); Exact<U4> => 1, Cheng2<U3> => 1, Cheng3<U4> => 1, AtMost<U5> => 1, NonConsecutive<U4> => 1);
    pass!(Kit::new().with_cases(32); Certified<Within<U5>> => 1, Crc<AnyEdit<U6>> => 1);
    pass!(Kit::new().with_cases(32).with_params(Params::new().with_failure_probability(0.1)); Crc<UpTo<U3>> => 1);
    pass!(Kit::new().with_cases(4).with_lengths(50_000..=60_000); Exact<U8> => 1);
}
