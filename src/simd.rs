//! What the processor offers: vector instructions and caches.

#![allow(unsafe_code)]

/// The widest vector instructions that a loop may use. Results do not depend on the choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// The instructions that the program was compiled for: SSE2 on x86-64, NEON on AArch64.
    Baseline,
    /// AVX2 at most.
    Avx2,
    /// The widest that the processor has, up to AVX-512.
    #[default]
    Widest,
}

/// Functions that are compiled for more than the baseline.
#[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
mod x86 {
    extern crate std;

    macro_rules! level {
        ($detected:ident, $call:ident: $($feature:tt)*) => {
            #[inline(always)]
            pub fn $detected() -> bool {
                $(std::is_x86_feature_detected!($feature))&&*
            }

            $(#[target_feature(enable = $feature)])*
            pub fn $call<A, O>(argument: A, work: impl FnOnce(A) -> O) -> O {
                work(argument)
            }
        };
    }
    level!(has_avx2, avx2: "avx2" "fma");
    level!(has_avx512, avx512: "avx512f" "avx512bw" "avx512cd" "avx512dq" "avx512vl");
}

impl Simd {
    /// Runs `work` compiled for the chosen instructions. It and its loops must be `#[inline(always)]`.
    ///
    /// An `FnOnce` would be called through a shim, which the optimiser may leave on the baseline instructions.
    #[inline(always)]
    pub(crate) fn run<O>(self, mut work: impl FnMut() -> O) -> O {
        self.call(
            (),
            #[inline(always)]
            |()| work(),
            #[inline(always)]
            |(), work| work(()),
        )
    }

    /// The widest that this choice and the processor both allow.
    #[inline(always)]
    pub(crate) fn available(self) -> Self {
        #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
        {
            if self == Self::Widest && x86::has_avx512() {
                return Self::Widest;
            }
            if self != Self::Baseline && x86::has_avx2() {
                return Self::Avx2;
            }
        }
        Self::Baseline
    }

    /// The bytes in one vector.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::Baseline => 16,
            Self::Avx2 if !cfg!(unoptimised) => 32,
            _ => 64,
        }
    }

    /// Calls `work` with the available instructions, or else leaves it to `baseline`.
    #[inline(always)]
    fn call<A, O, W: FnOnce(A) -> O>(
        self,
        argument: A,
        work: W,
        baseline: impl FnOnce(A, W) -> O,
    ) -> O {
        // Without optimisation, more copies would only take longer to compile.
        if const { cfg!(unoptimised) } {
            return baseline(argument, work);
        }
        match self.available() {
            #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
            // SAFETY: `available` has detected every feature of this function.
            Self::Widest => unsafe { x86::avx512(argument, work) },
            #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
            // SAFETY: `available` gives `Avx2` only if it has detected AVX2 and FMA.
            Self::Avx2 => unsafe { x86::avx2(argument, work) },
            _ => baseline(argument, work),
        }
    }
}

/// Calls `work(dst)` compiled for the widest instructions that `simd` and the processor allow.
///
/// `dst` is an argument of the compiled function, and not part of the closure. Only that tells the
/// compiler that no store changes what a kernel has captured, without which it will not vectorise.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn writing<E, O>(simd: Simd, dst: &mut [E], work: impl FnOnce(&mut [E]) -> O) -> O {
    #[inline(never)]
    fn baseline<E, O>(dst: &mut [E], work: impl FnOnce(&mut [E]) -> O) -> O {
        work(dst)
    }
    simd.call(dst, work, baseline)
}

/// As [`writing`], but compiled in the unit that holds the type `K` of a kernel, so that the functions which it calls can be inlined.
///
/// What the kernel has captured must be in `read`. In a long function, only two arguments are known not to overlap.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn beside<K, A, E>(simd: Simd, read: &A, dst: &mut E, work: impl FnMut(&A, &mut E)) {
    trait Beside {
        #[inline(never)]
        fn baseline<A, E>(read: &A, dst: &mut E, mut work: impl FnMut(&A, &mut E)) {
            work(read, dst)
        }

        #[cfg(all(
            feature = "std",
            not(unoptimised),
            any(target_arch = "x86", target_arch = "x86_64")
        ))]
        #[target_feature(enable = "avx2,fma")]
        unsafe fn avx2<A, E>(read: &A, dst: &mut E, mut work: impl FnMut(&A, &mut E)) {
            work(read, dst)
        }

        #[cfg(all(
            feature = "std",
            not(unoptimised),
            any(target_arch = "x86", target_arch = "x86_64")
        ))]
        #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl")]
        unsafe fn avx512<A, E>(read: &A, dst: &mut E, mut work: impl FnMut(&A, &mut E)) {
            work(read, dst)
        }
    }
    impl<K> Beside for K {}
    match simd.available() {
        #[cfg(all(
            feature = "std",
            not(unoptimised),
            any(target_arch = "x86", target_arch = "x86_64")
        ))]
        // SAFETY: `available` has detected every feature of this function.
        Simd::Widest => unsafe { K::avx512(read, dst, work) },
        #[cfg(all(
            feature = "std",
            not(unoptimised),
            any(target_arch = "x86", target_arch = "x86_64")
        ))]
        // SAFETY: `available` gives `Avx2` only if it has detected AVX2 and FMA.
        Simd::Avx2 => unsafe { K::avx2(read, dst, work) },
        _ => K::baseline(read, dst, work),
    }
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
