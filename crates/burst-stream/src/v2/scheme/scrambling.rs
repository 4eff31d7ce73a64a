//! Scrambling with the widest instructions that the processor has.

use burst_codes::kernels::limbs::{self, Instructions, Job};
use burst_frame::name::Name;

/// As [`Name::scramble`].
pub(super) fn scramble(name: Name, data: &mut [u8]) {
    limbs::run(Scramble { name, data });
}

/// A job is compiled anew for each engine, which is all that this one needs.
struct Scramble<'a> {
    name: Name,
    data: &'a mut [u8],
}

impl Job for Scramble<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Instructions) {
        self.name.scramble(self.data);
    }
}
