//! What a simulation would take, known before anything is built.

use ringfield::internal::significant;
use sysinfo::System;

use crate::{Error, Result};

/// Neurons are numbered in 32 bits.
const MOST_NEURONS: f64 = 1e9;
/// Of one core. A run that would take longer is a slip of the keyboard.
const MOST_DAYS: f64 = 30.0;

/// Estimates. The times are those of a server core of 2024, and good to a factor of about 3.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// In all populations.
    pub neurons: f64,
    /// Of the network, which its runs share.
    pub shared_bytes: f64,
    /// Of each run.
    pub run_bytes: f64,
    /// Of one core, for each simulated second.
    pub seconds_per_second: f64,
}

fn free_bytes() -> f64 {
    let mut system = System::new();
    system.refresh_memory();
    let in_container =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    // A system that cannot tell reports 0.
    let known =
        in_container.into_iter().chain([system.available_memory()]).filter(|&bytes| bytes > 0);
    known.min().map_or(f64::INFINITY, |bytes| bytes as f64)
}

impl Cost {
    /// Whether so many `runs` of one network, each of `simulated_s`, can be done here.
    ///
    /// # Errors
    /// If not, a message that ends in the `remedy`.
    pub fn admit(&self, runs: usize, simulated_s: f64, remedy: &str) -> Result<()> {
        let bytes =
            self.shared_bytes + runs.min(rayon::current_num_threads()) as f64 * self.run_bytes;
        let (free, gigabytes) = (free_bytes(), |bytes: f64| significant(bytes / 1e9, 2));
        let days = self.seconds_per_second * simulated_s * runs as f64 / 86_400.0;
        let needs = format!("the simulation needs about {} GB of memory", gigabytes(bytes));
        let obstacle = if bytes > free || bytes.is_nan() {
            format!("{needs}, and {} GB are free", gigabytes(free))
        } else if Vec::<u8>::new().try_reserve_exact(bytes as usize).is_err() {
            format!("{needs}, which is more than this process may take")
        } else if self.neurons > MOST_NEURONS {
            format!("a simulation may have at most {MOST_NEURONS:e} neurons")
        } else if days > MOST_DAYS {
            format!(
                "the simulation would take about {} days of one core, and the limit is {MOST_DAYS}",
                significant(days, 2)
            )
        } else {
            return Ok(());
        };
        Err(Error(format!("{obstacle}; {remedy}")))
    }
}
