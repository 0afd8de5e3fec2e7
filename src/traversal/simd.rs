//! What the processor offers: vector instructions and caches.

/// The widest vector instructions that a loop may use. Results do not depend on the choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// Those that the program was compiled for: SSE2 on x86-64, NEON on AArch64.
    Baseline,
    /// AVX2 at most.
    Avx2,
    /// The widest that the processor has, up to AVX-512.
    #[default]
    Widest,
}

impl Simd {
    /// Runs `work` compiled for the chosen instructions. It and its loops must be `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn run<O>(self, work: impl FnOnce() -> O) -> O {
        #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
        {
            if self == Self::Widest
                && let Some(avx512) = pulp::x86::V4::try_new()
            {
                return avx512.vectorize(work);
            }
            if self != Self::Baseline
                && let Some(avx2) = pulp::x86::V3::try_new()
            {
                return avx2.vectorize(work);
            }
        }
        work()
    }

    /// Short loops are not worth a call, and for an array this folds to plain inline code.
    #[inline(always)]
    pub(crate) fn for_length(length: usize) -> Self {
        if length < 32 { Self::Baseline } else { Self::Widest }
    }
}

/// Runs a loop that writes `dst` and calls the user's code, with the instructions that suit its length.
#[inline(always)]
pub(crate) fn along<E, O>(dst: &mut [E], work: impl FnOnce(&mut [E]) -> O) -> O {
    #[cfg(feature = "std")]
    if Simd::for_length(dst.len()) == Simd::Widest {
        return super::tiled::raw::writing(Simd::Widest, dst, work);
    }
    work(dst)
}

/// Bytes of data cache at levels 1 and 2, or sizes that most processors have.
#[cfg(feature = "alloc")]
pub(crate) fn caches() -> [usize; 2] {
    let usual = [32 << 10, 512 << 10];
    #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
    {
        extern crate std;
        // `cpuid` traps in a virtual machine, so it is asked once.
        static SIZES: std::sync::OnceLock<[usize; 2]> = std::sync::OnceLock::new();
        *SIZES.get_or_init(|| {
            let data = |level: u8| {
                let mut all = raw_cpuid::CpuId::new().get_cache_parameters()?;
                let cache = all.find(|c| {
                    c.level() == level && c.cache_type() != raw_cpuid::CacheType::Instruction
                })?;
                Some(cache.sets() * cache.associativity() * cache.coherency_line_size())
            };
            [data(1).unwrap_or(usual[0]), data(2).unwrap_or(usual[1])]
        })
    }
    #[cfg(not(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64"))))]
    usual
}
