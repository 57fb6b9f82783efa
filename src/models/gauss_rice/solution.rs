//! The results of a `gauss-rice` model. Field names are the keys of its JSON.

use serde::Serialize;

use crate::models::selection::{Nullable, ResultKeys};

macro_rules! paths_of_both {
    ($($key:literal),*) => {
        &["status", "theta_deg", "quenched_gain", $(concat!("e.", $key),)* $(concat!("i.", $key),)*]
    };
}

pub(super) const KEYS: ResultKeys = ResultKeys {
    paths: paths_of_both!(
        "rate_hz",
        "rate_sd_hz",
        "rate_deciles_hz",
        "osi",
        "profile.rate_hz",
        "profile.rate_sd_hz",
        "profile.rate_max_hz",
        "profile.distance_mv",
        "profile.sigma_v_mv",
        "profile.quenched_sd_mv",
        "tuning.covariance_mv2",
        "tuning.osi_rms",
        "tuning.osi_mean",
        "tuning.osi_deciles"
    ),
    nullable: Nullable::Only(&["theta_deg", "quenched_gain", "e", "i", "e.tuning", "i.tuning"]),
};

/// Whether the network has a state. Each is an answer, not an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// It has one.
    Ok,
    /// No positive rates cancel the strong input.
    Unbalanced,
    /// The neurons cannot fire at the rates that would, or no state was reached.
    Saturated,
}

/// The rates of one population.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rates {
    /// The mean over all its neurons.
    pub rate_hz: f64,
    /// The s.d. over them.
    pub rate_sd_hz: f64,
    /// The rates below which 10%, ..., 90% of them fire.
    pub rate_deciles_hz: [f64; 9],
    /// The selectivity G28 of the mean rate across orientations; 0 without a ring.
    pub osi: f64,
    /// The neurons at each orientation.
    pub profile: Profile,
}

/// Values at each of the model's orientations.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Profile {
    /// ν, the mean rate.
    pub rate_hz: Vec<f64>,
    /// `√(q − ν²)`, the s.d. of the rates.
    pub rate_sd_hz: Vec<f64>,
    /// `ν_max`, the rate of a neuron at its threshold.
    pub rate_max_hz: Vec<f64>,
    /// d, the mean distance from threshold.
    pub distance_mv: Vec<f64>,
    /// σ, the s.d. of each potential in time.
    pub sigma_v_mv: Vec<f64>,
    /// α, the s.d. of the distance across neurons.
    pub quenched_sd_mv: Vec<f64>,
}

/// The tuning of a population's single neurons.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tuning {
    /// C of G26 between orientation 0 and each orientation.
    pub covariance_mv2: Vec<f64>,
    /// The root mean square of the OSI, weighted by the squared mean rate. It is not sampled.
    pub osi_rms: f64,
    /// The mean OSI of the sampled curves.
    pub osi_mean: f64,
    /// Its deciles.
    pub osi_deciles: [f64; 9],
}
