//! How far the work has come, shared between the runs and whoever waits for them.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

/// Work in estimated seconds of one core.
#[derive(Debug, Default)]
pub struct Progress {
    expected_us: AtomicU64,
    done_us: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Announces more work.
    pub fn expect(&self, seconds: f64) {
        self.expected_us.fetch_add((1e6 * seconds) as u64, Relaxed);
    }

    /// Reports some as done.
    pub fn advance(&self, seconds: f64) {
        self.done_us.fetch_add((1e6 * seconds) as u64, Relaxed);
    }

    /// What has been done, and what has been announced.
    pub fn seconds(&self) -> [f64; 2] {
        [&self.done_us, &self.expected_us].map(|count| count.load(Relaxed) as f64 / 1e6)
    }

    /// Makes every run stop soon, with an error.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Whether that has been asked for.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

/// The supervision of one run.
#[derive(Clone, Copy, Debug)]
pub struct Watch<'a> {
    /// Where it reports.
    pub progress: &'a Progress,
    /// What it reports in all.
    pub cost_s: f64,
    /// It stops if the mean rate of all neurons exceeds this for 20 ms.
    pub runaway_hz: f64,
}

impl Watch<'static> {
    /// For a short run that nobody waits for.
    pub fn none() -> Self {
        static UNSEEN: Progress = Progress {
            expected_us: AtomicU64::new(0),
            done_us: AtomicU64::new(0),
            is_cancelled: AtomicBool::new(false),
        };
        Self { progress: &UNSEEN, cost_s: 0.0, runaway_hz: f64::INFINITY }
    }
}
