//! Run-time choice of the instruction set, through `pulp`.

/// Work that is compiled once for each instruction set.
///
/// `run`, and all that it calls, must be `#[inline(always)]`: code that is not inlined is
/// compiled for the baseline processor, where `mul_add` is a slow library call.
pub trait Vectorised {
    type Output;
    fn run(self) -> Self::Output;
}

/// Runs `work` with the widest vectors of this processor. The choice changes no bit of the result.
#[inline]
pub fn dispatch<W: Vectorised>(work: W) -> W::Output {
    struct Adapter<W>(W);

    impl<W: Vectorised> pulp::WithSimd for Adapter<W> {
        type Output = W::Output;
        #[inline(always)]
        fn with_simd<S: pulp::Simd>(self, _: S) -> W::Output {
            self.0.run()
        }
    }

    pulp::Arch::new().dispatch(Adapter(work))
}
