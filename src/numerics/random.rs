//! Random numbers that do not depend on the number of threads.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// One of many independent generators of a `seed`. Parallel work takes one for each task.
pub fn stream(seed: u64, index: u64) -> Pcg64 {
    // The seed is scrambled first, or neighbouring seeds would share streams.
    Pcg64::seed_from_u64(Pcg64::seed_from_u64(seed).next_u64() ^ index)
}
