//! CRCs of any degree up to 127, for the crates of this project. It is no public API.

pub use crate::divider::Divider;

use crate::engine::dispatch;
use crate::word::Bits;
use burst_core::polynomial::{Divide, Modulus};
use core::ops::ControlFlow;

impl Divider {
    /// The register after `bits`, if it held `register` before them.
    pub fn after(&self, register: u128, bits: &Bits) -> u128 {
        let divider = self;
        dispatch!(divide(divider, register, bits))
    }

    /// Slides a window of up to 64 bits, and fewer than the degree, along a word. At each step the
    /// register is multiplied by z, and gains z^`width` for a one in `front` and 1 for a one in
    /// `back`. The window *fits* where the register's degree is below `width`.
    ///
    /// `visit` gets the first of each stretch of places that fit, and the register there.
    pub fn each_fit(
        &self,
        register: u128,
        width: usize,
        [front, back]: [&Bits; 2],
        visit: &mut dyn FnMut(usize, u128) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        assert!(width <= 64 && width < self.modulus.degree(), "the window is too wide");
        assert!(front.len() == back.len(), "the two words differ in length");
        let divider = self;
        let fed = [front, back];
        dispatch!(each_fit(divider, register, width, fed, visit))
    }
}

impl Divide for Divider {
    #[inline]
    fn modulus(&self) -> Modulus {
        self.modulus
    }

    #[inline]
    fn extend(&self, value: u128, bytes: &[u8]) -> u128 {
        self.after(value, Bits::from_slice(bytes))
    }
}
