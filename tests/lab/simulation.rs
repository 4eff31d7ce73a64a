use crate::by_tier;
use crate::spec;
use burst_codes::prelude::*;
use burst_lab::{Lab, Noise};

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let code = Code::<Exact<U2>>::new(64).unwrap();
    let run = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            Lab::new()
                .simulate(&code, Noise::new(code.channel()).with_flips(1), 5000, seed)
                .unwrap()
        })
    };
    assert_eq!(run(1, 9), run(5, 9));
    assert_ne!(run(1, 9).miscorrected(), run(1, 10).miscorrected());
}

#[test]
fn channels_beyond_the_design() {
    let code = Code::<Exact<U4>>::new(256).unwrap();
    let run = |noise| Lab::new().simulate(&code, noise, 2000, 1).unwrap();
    let (longer, halves) = (Deletions::exactly(5).unwrap(), Deletions::exactly(2).unwrap());
    assert_eq!(run(Noise::new(code.channel())).corrected().count(), 2000);
    assert_eq!(run(Noise::new(&longer)).detected().count(), 2000);
    assert_eq!(run(Noise::new(&longer).with_bursts(0).with_flips(1)).detected().count(), 2000);
    let two = run(Noise::new(&halves).with_bursts(2));
    assert!(two.miscorrected().count() > 0 && two.detected().count() > 1000);
    assert_eq!(two.corrected().count() + two.detected().count() + two.miscorrected().count(), 2000);
    // With no event in n trials the Wilson interval ends at z²/(n + z²).
    assert_eq!(format!("{:.6?}", two.refused().interval()), "0.000000..=0.001917");
}

#[test]
fn the_stated_ambiguity_is_the_simulated_one_and_nothing_decodes_wrongly() {
    for (model, b, degree) in [
        (Model::AtMost, 8, 21),
        (Model::Exact, 4, 18),
        (Model::NonConsecutive, 6, 17),
        (Model::Window, 16, 29),
    ]
    .into_iter()
    .take(by_tier(1, 4))
    {
        let params = Params::new().with_model(model).with_burst(b).with_degree(degree);
        let code = Code::<Crc>::with_params(1024, &params).unwrap();
        let worst = Lab::new()
            .simulate(&code, Noise::new(&Deletions::exactly(b).unwrap()), 20_000, 2)
            .unwrap();
        let (stated, seen) = (code.family().ambiguity(), worst.ambiguous().rate());
        assert!((seen / stated - 1.0).abs() < 0.15, "{model:?}: {seen} against {stated}");
        let any = Lab::new().simulate(&code, Noise::new(code.channel()), 20_000, 3).unwrap();
        assert!(any.ambiguous().rate() < stated && any.ambiguous() == any.detected());
        assert_eq!(worst.miscorrected().count() + any.miscorrected().count(), 0);
    }
}

#[test]
fn impossible_simulations_are_refused() {
    let code = spec("Vt").code(8, &Params::new()).unwrap();
    let too_long = Deletions::exactly(9).unwrap();
    assert!(
        Lab::new()
            .simulate(&code, Noise::new(&too_long), 10, 0)
            .unwrap_err()
            .to_string()
            .contains("does not fit")
    );
    assert!(Lab::new().simulate(&code, Noise::new(code.channel()), 0, 0).is_err());
    assert!(Lab::new().simulate(&code, Noise::new(code.channel()).with_flips(9), 10, 0).is_err());
}
