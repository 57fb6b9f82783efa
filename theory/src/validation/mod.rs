//! A user's model, simulated and set beside its theory.

mod estimate;
mod gauss_rice;
mod lif_populations;
mod random_lif;
mod relu_ring;
mod spatial_balance;

use std::time::Instant;

use rayon::prelude::*;
use ringfield::internal::shortest;
use ringfield::models::Model;
use ringfield_sim::{Activity, Cost, Error, Progress, Protocol, Result, Watch};
use serde::Serialize;

pub use self::estimate::{Measured, mean};
pub use self::relu_ring::cosine_amplitude;

/// What the user may choose.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The recorded time of each run; each kind has its default.
    pub duration_s: Option<f64>,
    /// Of the wiring, the initial states and the noise.
    pub seed: u64,
}

impl Options {
    /// # Errors
    /// If the duration is out of range.
    pub fn check(self) -> Result<()> {
        let wrong = self.duration_s.filter(|each| !(0.01..=1e5).contains(each));
        wrong.map_or(Ok(()), |duration_s| {
            Err(Error(format!(
                "a duration of {} s is not valid: it must be in [0.01, 100000]",
                shortest(duration_s)
            )))
        })
    }
}

/// The outcome. What is serialised is the JSON of `ringfield validate`.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Validation {
    /// Results of the theory beside their measurements.
    pub comparisons: Vec<Agreement>,
    /// What it took.
    pub timing: Timing,
    /// The known limits of the theory that may explain a mismatch; empty if there is no mismatch.
    pub known_limits: Vec<String>,
    /// What was simulated, in a sentence.
    #[serde(skip)]
    pub description: String,
    /// The time in ms and the neuron of some spikes of one run.
    #[serde(skip)]
    pub raster: Vec<(f64, f64)>,
    /// To be drawn.
    #[serde(skip)]
    pub overlays: Vec<Overlay>,
}

/// One result by both routes.
#[derive(Clone, Debug, Serialize)]
pub struct Agreement {
    /// Where it stands in the results of `solve`.
    pub path: String,
    /// Its value there.
    pub theory: f64,
    /// Its measurement.
    pub simulation: f64,
    /// Of the measurement.
    pub standard_error: f64,
    /// What the approximations of the theory are known to cost, and three standard errors.
    pub tolerance: f64,
    /// Whether they differ by no more.
    pub agrees: bool,
}

/// In seconds.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Timing {
    /// To draw the network, by the clock.
    pub build_s: f64,
    /// For all runs, by the clock.
    pub run_s: f64,
    /// Summed over all runs, transients included.
    pub simulated_s: f64,
}

/// A curve of the theory, and measured points of it.
#[derive(Clone, Debug)]
pub struct Overlay {
    /// What it shows.
    pub title: String,
    /// Of the two axes, with units.
    pub labels: [&'static str; 2],
    /// The curve.
    pub theory: Vec<(f64, f64)>,
    /// The points.
    pub simulation: Vec<(f64, f64)>,
}

/// Simulates `model` on all cores. The outcome, apart from its timing, depends only on the options.
///
/// # Errors
/// If the model cannot be simulated or has no theory to compare, the simulation would not fit, or
/// its rates run away.
pub fn validate(model: &Model, options: Options, progress: &Progress) -> Result<Validation> {
    options.check()?;
    let mut bench =
        Bench { options, progress, cost_s: 0.0, runaway_hz: 0.0, outcome: Validation::default() };
    (model.downcast().map(|model| random_lif::validate(model, &mut bench)))
        .or_else(|| model.downcast().map(|model| spatial_balance::validate(model, &mut bench)))
        .or_else(|| model.downcast().map(|model| gauss_rice::validate(model, &mut bench)))
        .or_else(|| model.downcast().map(|model| relu_ring::validate(model, &mut bench)))
        .or_else(|| model.downcast().map(|model| lif_populations::validate(model, &mut bench)))
        .ok_or_else(|| Error(format!("a {} model cannot be simulated", model.kind().name())))??;
    if bench.outcome.comparisons.iter().all(|each| each.agrees) {
        bench.outcome.known_limits.clear();
    }
    Ok(bench.outcome)
}

/// The steps that the validations of all kinds share, and their outcome so far.
struct Bench<'a> {
    options: Options,
    progress: &'a Progress,
    /// Of each run.
    cost_s: f64,
    runaway_hz: f64,
    outcome: Validation,
}

impl Bench<'_> {
    fn protocol(&self, transient_s: f64, default_duration_s: f64, blocks: usize) -> Protocol {
        let duration_s = self.options.duration_s.unwrap_or(default_duration_s);
        Protocol { blocks, ..Protocol::new(transient_s, duration_s, self.options.seed) }
    }

    /// Announces so many runs, whose rates the theory puts at `highest_hz` or less, if they fit.
    fn admit(
        &mut self,
        cost: Cost,
        runs: usize,
        protocol: &Protocol,
        highest_hz: f64,
        remedy: &str,
    ) -> Result<()> {
        cost.admit(runs, protocol.total_s(), remedy)?;
        // Far above the theory, and above the volley with which a run may start.
        (self.cost_s, self.runaway_hz) =
            (cost.seconds_per_second * protocol.total_s(), (5.0 * highest_hz).max(400.0));
        self.progress.expect(self.cost_s * runs as f64);
        Ok(())
    }

    fn build<T>(&mut self, build: impl FnOnce(u64) -> T) -> T {
        let start = Instant::now();
        let built = build(self.options.seed);
        self.outcome.timing.build_s = start.elapsed().as_secs_f64();
        built
    }

    /// The runs, each with its own seed. The first also gives the raster.
    fn run<E: Send>(
        &mut self,
        [runs, neurons]: [usize; 2],
        protocol: &Protocol,
        run: impl Fn(usize, &Protocol, Watch<'_>) -> Result<Activity<E>> + Sync,
    ) -> Result<Vec<Activity<E>>> {
        const SHOWN: f64 = 200.0;
        const SPIKES_SHOWN: usize = 3000;
        let watch =
            Watch { progress: self.progress, cost_s: self.cost_s, runaway_hz: self.runaway_hz };
        let one = |index: usize| {
            let stride =
                (neurons as f64 / SHOWN * protocol.duration_s.max(10.0) / 10.0).ceil() as usize;
            let shown = (0..if index == 0 { neurons } else { 0 }).step_by(stride).collect();
            let seed = protocol.seed.wrapping_mul(1 << 10).wrapping_add(index as u64);
            run(index, &Protocol { seed, shown, ..protocol.clone() }, watch)
        };
        let start = Instant::now();
        let all: Vec<_> = (0..runs).into_par_iter().with_max_len(1).map(one).collect();
        // The first error in order, so that it does not depend on the threads.
        let all = all.into_iter().collect::<Result<Vec<_>>>()?;
        self.outcome.timing.run_s = start.elapsed().as_secs_f64();
        self.outcome.timing.simulated_s = all.iter().map(|each| each.simulated_s).sum();
        let spikes = all[0].spikes.iter().take(SPIKES_SHOWN);
        self.outcome.raster =
            spikes.map(|&spike| (all[0].time_ms(spike), spike.neuron.into())).collect();
        Ok(all)
    }

    /// `allowance` is what the approximations of the theory are known to cost.
    fn compare(
        &mut self,
        path: impl Into<String>,
        theory: f64,
        measured: Measured,
        allowance: f64,
    ) {
        let tolerance = allowance + 3.0 * measured.error;
        // A ratio of a silent network has not been measured.
        if tolerance.is_finite() && measured.value.is_finite() {
            self.outcome.comparisons.push(Agreement {
                path: path.into(),
                theory,
                simulation: measured.value,
                standard_error: measured.error,
                tolerance,
                agrees: (measured.value - theory).abs() <= tolerance,
            });
        }
    }

    /// With an allowance that is this `share` of the larger of the two.
    fn compare_within(
        &mut self,
        path: impl Into<String>,
        theory: f64,
        measured: Measured,
        share: f64,
    ) {
        self.compare(path, theory, measured, share * theory.abs().max(measured.value.abs()));
    }

    fn known_limit(&mut self, applies: bool, sentence: impl Into<String>) {
        self.outcome.known_limits.extend(applies.then(|| sentence.into()));
    }
}
