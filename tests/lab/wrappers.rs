//! Wrappers that name what they change, and the law that catches one which drops an ability.

use burst_codes::prelude::*;
use burst_codes::{
    Claiming, GcShare, MaxRun, Replacing, RunLimitHint, Screened, Searched, SearchedWindow, Tree,
    WithoutRivals, forward,
};
use burst_lab::check_laws;
use burst_lab::kit::Kit;

fn kit() -> Kit {
    Kit::new().with_cases(24).with_lengths(30..=60)
}

/// Checks that the law names `$dropped`, and nothing else, for a wrapper of `$part` that lacks it.
macro_rules! assert_caught {
    ($dropped:ident of $part:ty) => {{
        #[derive(Debug)]
        struct Dropping($part);

        impl Family for Dropping {
            forward!(self => self.0; Family; changes $dropped);
        }

        let build = |length, params: &Params| <$part>::build(length, params).map(Dropping);
        let report = kit().wrapper(build, <$part>::build).unwrap_err().to_string();
        assert!(report.ends_with(concat!("drops     ", stringify!($dropped))), "{report}");
    }};
}

/// VT's words, whose usual coset is not that of zeros.
#[derive(Debug)]
struct InCosetOne(Vt);

impl Build for InCosetOne {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Vt::build(length, params).map(Self)
    }
}

impl Family for InCosetOne {
    forward!(self => self.0; Family; changes usual_coset);

    fn usual_coset(&self) -> Syndrome {
        Syndrome::from([1])
    }
}

#[test]
fn each_dropped_ability_is_named() {
    assert_caught!(constraint of RunLimited<Vt>);
    assert_caught!(screen of MaxRun<Vt, U4>);
    assert_caught!(seed_bits of Certified<UpTo<U2>>);
    assert_caught!(screened_out of Certified<UpTo<U2>>);
    assert_caught!(coset_encoder of Vt);
    assert_caught!(usual_coset of InCosetOne);
    assert_caught!(trellis of Vt);
    assert_caught!(prefix_rules of Tree<U8>);
}

#[test]
fn the_librarys_wrappers_drop_nothing() {
    macro_rules! assert_lawful {
        ($($wrapper:ty: $part:ty,)*) => {$(
            kit().wrapper(<$wrapper>::build, <$part>::build).expect(stringify!($wrapper));
        )*};
    }
    type Bases = Aligned<Tree<U8>, U2>;
    type Rows = Interleaved<C21, C21, U2>;
    assert_lawful! {
        RunLimited<Vt>: Vt,
        Aligned<Exact<U2>, U2>: Exact<U2>,
        Times<Crc<UpTo<U2>>, U1>: Crc<UpTo<U2>>,
        MaxRun<Bases, U3>: Bases,
        GcShare<MaxRun<Bases, U3>, U30, U64>: MaxRun<Bases, U3>,
        Matched<MaxRun<Vt, U8>>: MaxRun<Vt, U8>,
        WithoutRivals<Crc<UpTo<U2>>>: Crc<UpTo<U2>>,
        Claiming<Rows, Replacing<U3, U1>>: Rows,
        Searched<RunLimited<Vt>>: RunLimited<Vt>,
    }
    let screened = |length, _: &Params| Screened::new(Vt::new(length)?, 0.5, |word| word[9]);
    kit().wrapper(screened, Vt::build).unwrap();
    let in_window = kit().with_params(Params::new().with_window(5));
    in_window.wrapper(SearchedWindow::<Svt>::build, Svt::build).unwrap();
}

/// The words of `C` that end in another bit than they begin with.
#[derive(Debug)]
struct EndsDiffer<C>(C);

impl<C: Build> Build for EndsDiffer<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        C::build(BuildError::check_range("the length n", length, 2..=1 << 20)?, params).map(Self)
    }
}

impl<C: Family> Family for EndsDiffer<C> {
    forward!(self => self.0; Family; changes checksums, constraint);

    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        if word[0] == word[word.len() - 1] {
            return Err(Violation::Constraint);
        }
        self.0.checksums(word, out, scratch)
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        self.0.constraint()?.and(Constraint::retried(6))
    }
}

impl<C: SingleDeletionCode> SingleDeletionCode for EndsDiffer<C> {
    forward!(self => self.0; SingleDeletionCode; changes checksums);
}

impl<C: BurstCode> BurstCode for EndsDiffer<C> {
    forward!(self => self.0; BurstCode; changes checksums);
}

#[test]
fn a_wrapper_that_changes_the_checksums_passes_on_nothing_that_describes_them() {
    check_laws!(EndsDiffer<Vt>, kit()).unwrap();
    check_laws!(EndsDiffer<Exact<U3>>, kit()).unwrap();
    check_laws!(Interleaved<EndsDiffer<RunLimited<Vt>>, Svt, U3>, kit()).unwrap();
    kit().wrapper(EndsDiffer::<Exact<U3>>::build, Exact::<U3>::build).unwrap();

    // VT's own corrector would give this word back, though the wrapper turns it away.
    let family = EndsDiffer::<Vt>::new(8).unwrap();
    let outside = parse_word("1001 1001").unwrap();
    let syndrome = family.0.syndrome(&outside).unwrap();
    assert!(family.0.correct(&outside[1..], &syndrome).is_ok());
    assert!(family.correct(&outside[1..], &syndrome).is_err());
}

/// A row that changes nothing, and says that it is standard if `SAYS_SO`.
#[derive(Debug)]
struct Same<const SAYS_SO: bool>(C21);

impl<const SAYS_SO: bool> Build for Same<SAYS_SO> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        C21::build(length, params).map(Self)
    }
}

impl Family for Same<false> {
    forward!(self => self.0; Family);
}

impl Family for Same<true> {
    forward!(self => self.0; Family, standard_row);
}

impl<const SAYS_SO: bool> SingleDeletionCode for Same<SAYS_SO>
where
    Self: Family,
{
    forward!(self => self.0; SingleDeletionCode);
}

impl<const SAYS_SO: bool> BurstCode for Same<SAYS_SO>
where
    Self: Family,
{
    forward!(self => self.0; BurstCode);
}

#[test]
fn a_row_gets_the_joint_encoder_only_if_it_says_that_it_is_standard() {
    fn first_word<Row: SingleDeletionCode + BurstCode + Build>() -> Word {
        let code =
            Code::<Claiming<Interleaved<Row, Row, U2>, Replacing<U3, U1>>>::new(256).unwrap();
        code.encode(&Word::repeat(true, code.message_len())).unwrap()
    }
    assert_eq!(first_word::<Same<true>>(), first_word::<C21>());
    assert_ne!(first_word::<Same<false>>(), first_word::<C21>());
}

/// What `Matched` does, written with public items alone.
#[derive(Debug)]
struct OwnMatched<C>(C);

impl<C: Build> Build for OwnMatched<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        C::build(length, &params.hinting(|hints| hints.is_matched = true)).map(Self)
    }
}

impl<C: Family> Family for OwnMatched<C> {
    forward!(self => self.0; Family; changes constraint);

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(self.0.constraint()?.with_matching())
    }
}

impl<C: BurstCode> BurstCode for OwnMatched<C> {
    forward!(self => self.0; BurstCode);
}

#[test]
fn a_users_combinator_can_give_the_hints_that_the_librarys_give() {
    type Inner = Certified<UpTo<U3>>;
    let own = Code::<OwnMatched<Inner>>::new(120).unwrap();
    let theirs = Code::<Matched<Inner>>::new(120).unwrap();
    for seed in 0..20 {
        let message = random_word(theirs.message_len(), &mut seeded_rng(seed));
        assert_eq!(own.encode(&message), theirs.encode(&message));
    }

    type Rows = Interleaved<Vt, Svt, U4>;
    let narrow = Rows::build(1024, &Params::new().hinting(|hints| hints.excludes_rivals = true));
    assert_eq!(narrow.unwrap().moduli(), WithoutRivals::<Rows>::new(1024).unwrap().moduli());

    let limit = |hint| {
        let params = Params::new().hinting(|hints| hints.run_limit = hint);
        RunLimited::<Vt>::build(256, &params).unwrap().widest_range()
    };
    let hints = [RunLimitHint::Paper, RunLimitHint::Encodable, RunLimitHint::Given(5)];
    assert_eq!(hints.map(limit), [9, 10, 5]);
}
