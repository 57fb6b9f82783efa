//! The keys of a `gauss-rice` model file: how they are read, and what they may be.

use super::equations::psp_integrals;
use super::parameters::CONNECTIVITIES;
use super::{CellType, Connectivity, Network, Parameters, Population, Ring};
use crate::format::significant;
use crate::input::{Document, Key};
use crate::kernels::von_mises::LARGEST_KAPPA;
use crate::{Error, Range, Result};

const MOST_COMPONENTS: usize = 1000;
const KAPPA: Range = Range::positive_up_to(LARGEST_KAPPA);

const IN_DEGREE: Key = Key::new("network.in_degree", Range::closed(1.0, f64::INFINITY));
const TAU_M: Key = Key::new("network.tau_m_ms", Range::SCALE);
const CONNECTIVITY: &str = "ring.connectivity";
const MODULATION: Key = Key::new("ring.input_modulation", Range::FRACTION);
const INPUT_KAPPA: Key = Key::new("ring.input_kappa", KAPPA);
const WEAK_INPUT: Key = Key::new("ring.weak_input_mv", Range::MAGNITUDE);
const POINTS: Key = Key::new("ring.points", Range::integers(8.0, 1024.0));
const SAMPLES: Key = Key::new("ring.samples", Range::integers(100.0, 1e7));
const SEED: Key = Key::new("ring.seed", Range::SEED);

macro_rules! population_keys {
    ($table:literal) => {
        [
            Key::new(concat!($table, ".threshold_mv"), Range::SIGNED),
            Key::new(concat!($table, ".threshold_sd_mv"), Range::MAGNITUDE),
            Key::new(concat!($table, ".drive_mv"), Range::SCALE),
            Key::new(concat!($table, ".coupling_e_mv"), Range::MAGNITUDE),
            Key::new(concat!($table, ".coupling_i_mv"), Range::SCALE),
            Key::new(concat!($table, ".tau_syn_ms"), Range::SCALE),
            Key::new(concat!($table, ".syn_fractions"), Range::SIGNED),
            Key::new(concat!($table, ".projection_depth"), Range::positive_up_to(1.0)),
            Key::new(concat!($table, ".projection_kappa"), KAPPA),
        ]
    };
}

const POPULATIONS: [[Key; 9]; 2] = [population_keys!("e"), population_keys!("i")];

pub(super) fn read(document: &Document) -> Result<Parameters> {
    let single = [IN_DEGREE, TAU_M, MODULATION, INPUT_KAPPA, WEAK_INPUT, POINTS, SAMPLES, SEED];
    let names = single.iter().chain(POPULATIONS.as_flattened()).map(|key| key.name);
    document.reject_unknown_keys(&names.chain(["model", CONNECTIVITY]).collect::<Vec<_>>())?;
    let network =
        Network { in_degree: document.number(IN_DEGREE)?, tau_m_ms: document.number(TAU_M)? };
    Ok(Parameters {
        network,
        e: document
            .has("e")
            .then(|| read_population(document, CellType::Excitatory))
            .transpose()?,
        i: read_population(document, CellType::Inhibitory)?,
        ring: document.has("ring").then(|| read_ring(document)).transpose()?,
    })
}

fn read_population(document: &Document, cell: CellType) -> Result<Population> {
    let [threshold, spread, drive, from_e, from_i, taus, fractions, depth, kappa] =
        POPULATIONS[cell as usize];
    let given_fractions = document.has(fractions.name).then(|| document.list(fractions));
    Ok(Population {
        threshold_mv: document.number(threshold)?,
        threshold_sd_mv: document.number_or(spread, 0.0)?,
        drive_mv: document.number(drive)?,
        coupling_e_mv: document.optional_number(from_e)?,
        coupling_i_mv: document.number(from_i)?,
        tau_syn_ms: document.list(taus)?,
        syn_fractions: given_fractions.transpose()?.unwrap_or(vec![1.0]),
        projection_depth: document.optional_number(depth)?,
        projection_kappa: document.optional_number(kappa)?,
    })
}

fn read_ring(document: &Document) -> Result<Ring> {
    let default = Ring::new(document.choice(CONNECTIVITY, &CONNECTIVITIES)?);
    let or = |key: Key, default: f64| document.number_or(key, default);
    Ok(Ring {
        input_modulation: or(MODULATION, default.input_modulation)?,
        input_kappa: document.optional_number(INPUT_KAPPA)?,
        weak_input_mv: or(WEAK_INPUT, default.weak_input_mv)?,
        points: or(POINTS, default.points as f64)? as usize,
        samples: or(SAMPLES, default.samples as f64)? as usize,
        seed: or(SEED, default.seed as f64)? as u64,
        ..default
    })
}

pub(super) fn check(parameters: &Parameters) -> Result<()> {
    IN_DEGREE.check(parameters.network.in_degree)?;
    TAU_M.check(parameters.network.tau_m_ms)?;
    for (cell, population) in parameters.populations() {
        check_population(POPULATIONS[cell as usize], population, parameters)?;
    }
    let Some(ring) = &parameters.ring else { return Ok(()) };
    MODULATION.check(ring.input_modulation)?;
    INPUT_KAPPA.check_each(ring.input_kappa.as_slice())?;
    WEAK_INPUT.check(ring.weak_input_mv)?;
    SAMPLES.check(ring.samples as f64)?;
    POINTS.check(ring.points as f64)?;
    if ring.points % 2 == 1 {
        return Err(Error::invalid(POINTS.name, ring.points, "even, from 8 to 1024"));
    }
    Ok(())
}

fn check_population(keys: [Key; 9], population: &Population, all: &Parameters) -> Result<()> {
    let [threshold, spread, drive, from_e, from_i, taus, fractions, depth, kappa] = keys;
    threshold.check(population.threshold_mv)?;
    spread.check(population.threshold_sd_mv)?;
    drive.check(population.drive_mv)?;
    from_i.check(population.coupling_i_mv)?;
    from_e.check_given_if(population.coupling_e_mv, all.e.is_some(), "there is a table [e]")?;
    for (key, value, shape) in [
        (depth, population.projection_depth, Connectivity::Cosine),
        (kappa, population.projection_kappa, Connectivity::VonMises),
    ] {
        let applies = all.ring.is_some_and(|ring| ring.connectivity == shape);
        key.check_given_if(value, applies, &format!("{CONNECTIVITY} = {:?}", shape.name()))?;
    }
    check_synapse([taus, fractions], population, all.network.tau_m_ms)
}

fn check_synapse([taus, fractions]: [Key; 2], population: &Population, tau_m: f64) -> Result<()> {
    let (times, shares) = (&population.tau_syn_ms, &population.syn_fractions);
    let count = times.len();
    if !(1..=MOST_COMPONENTS).contains(&count) {
        let valid = format!("a list of 1 to {MOST_COMPONENTS} time constants");
        return Err(Error::invalid(taus.name, format!("[a list of {count}]"), valid));
    }
    taus.check_each(times)?;
    fractions.check_each(shares)?;
    let refuse = |valid: String| Err(Error::invalid(fractions.name, format!("{shares:?}"), valid));
    if shares.len() != count {
        return refuse(format!("a list of {count}, with one share for each of {}", taus.name));
    }
    let sum: f64 = shares.iter().sum();
    if (sum - 1.0).abs() > 1e-9 {
        return refuse(format!("shares that sum to 1, not to {}", significant(sum, 12)));
    }
    let magnitudes: Vec<f64> = shares.iter().map(|share| share.abs()).collect();
    let [signed, gross] = [shares, &magnitudes].map(|each| psp_integrals(tau_m, times, each));
    if (0..2).any(|k| signed[k] < 1e-10 * gross[k]) {
        return refuse(format!(
            "shares that cancel less: fewer than six digits of the PSP's size are left. Move {} \
             further apart",
            taus.name
        ));
    }
    Ok(())
}
