//! The picker that uses `pext` and `pdep`.

use crate::engine::picker::{Picker, TEETH};
use crate::engine::vector::simd::operations;
use core::arch::x86_64::{__cpuid, _pdep_u64, _pext_u64};

/// Proves that the processor has BMI2.
#[derive(Clone, Copy)]
pub(crate) struct Pext(());

impl Pext {
    /// # Safety
    /// The processor has BMI2.
    #[inline(always)]
    pub(super) unsafe fn new() -> Self {
        Self(())
    }

    /// Whether it is faster than shifts on this processor.
    pub(crate) fn is_fast() -> bool {
        #[allow(unused_unsafe, reason = "`__cpuid` is a safe function only in recent compilers")]
        // SAFETY: every x86-64 processor has `cpuid`.
        let (vendor, signature) = unsafe { (__cpuid(0), __cpuid(1)) };
        pext_is_fast(&vendor.ebx.to_le_bytes(), signature.eax)
    }
}

/// AMD before Zen 3 (family 19h), and Hygon's copy of Zen, run `pext` and `pdep` in microcode.
fn pext_is_fast(vendor_start: &[u8; 4], signature: u32) -> bool {
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    !matches!(vendor_start, b"Auth" | b"Hygo") || family >= 0x19
}

impl Picker for Pext {
    const IS_GENERAL: bool = true;

    #[inline(always)]
    fn gather(self, word: u64, stride: usize, first: usize) -> u64 {
        self.extract(word, TEETH[stride][0] << first)
    }

    #[inline(always)]
    fn scatter(self, packed: u64, stride: usize, first: usize) -> u64 {
        self.deposit(packed, TEETH[stride][0] << first)
    }

    operations! {
        fn extract(self, word: u64, mask: u64) -> u64 { _pext_u64(word, mask) }
        fn deposit(self, packed: u64, mask: u64) -> u64 { _pdep_u64(packed, mask) }
    }
}

#[cfg(test)]
mod tests {
    use super::pext_is_fast;

    #[test]
    fn pext_is_avoided_on_amd_before_zen_3() {
        let (excavator, zen_2, zen_3, zen_5) = (0x0066_0f01, 0x0083_0f10, 0x00a0_0f11, 0x00b4_0f40);
        assert!(!pext_is_fast(b"Auth", excavator));
        assert!(!pext_is_fast(b"Auth", zen_2));
        assert!(!pext_is_fast(b"Hygo", 0x0090_0f01));
        assert!(pext_is_fast(b"Auth", zen_3));
        assert!(pext_is_fast(b"Auth", zen_5));
        assert!(pext_is_fast(b"Genu", 0x0003_06c3));
    }
}
