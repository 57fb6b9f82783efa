//! The keys of a `lif-populations` model file: how they are read, and what they may be.

use std::collections::HashSet;

use super::{
    Analysis, Correction, DelayDistribution, External, Linearisation, Method, Parameters,
    Populations, Synapses,
};
use crate::format::shortest;
use crate::input::nnmt::{MOST_FREQUENCIES, MOST_POPULATIONS};
use crate::input::{Document, Key};
use crate::{Error, Range, Result};

/// Of frequencies times populations.
const MOST_RESPONSES: usize = 2_000_000;

const NAMES: &str = "populations.names";
const SIZE: Key = Key::new("populations.size", Range::SCALE);
const TAU_M: Key = Key::new("populations.tau_m_ms", Range::SCALE);
const T_REF: Key = Key::new("populations.t_ref_ms", Range::MAGNITUDE);
const THRESHOLD: Key = Key::new("populations.v_threshold_mv", Range::SIGNED);
const RESET: Key = Key::new("populations.v_reset_mv", Range::SIGNED);
const INDEGREE: Key = Key::new("synapses.indegree", Range::MAGNITUDE);
const WEIGHT: Key = Key::new("synapses.weight_mv", Range::SIGNED);
const TAU_S: Key = Key::new("synapses.tau_s_ms", Range::MAGNITUDE);
pub(super) const CORRECTION: &str = "synapses.correction";
const DELAY: Key = Key::new("synapses.delay_ms", Range::MAGNITUDE);
const DELAY_SD: Key = Key::new("synapses.delay_sd_ms", Range::MAGNITUDE);
const DISTRIBUTION: &str = "synapses.delay_distribution";
const INPUT_RATE: Key = Key::new("external.rate_hz", Range::MAGNITUDE);
const INPUT_INDEGREE: Key = Key::new("external.indegree", Range::MAGNITUDE);
const INPUT_WEIGHT: Key = Key::new("external.weight_mv", Range::SIGNED);
const MEAN: Key = Key::new("external.mu_mv", Range::SIGNED);
const NOISE: Key = Key::new("external.sigma_mv", Range::MAGNITUDE);
const START: Key = Key::new("analysis.initial_rate_hz", Range::MAGNITUDE);
pub(super) const METHOD: &str = "analysis.method";
const LINEARISATION: &str = "analysis.linearisation";
const FREQUENCIES: Key = Key::new("analysis.frequencies_hz", Range::MAGNITUDE);
const SENSITIVITY: Key = Key::new("analysis.sensitivity_frequency_hz", Range::MAGNITUDE);

const CORRECTIONS: [(&str, Correction); 2] =
    [("shift", Correction::Shift), ("taylor", Correction::Taylor)];
const DISTRIBUTIONS: [(&str, DelayDistribution); 4] = [
    ("fixed", DelayDistribution::Fixed),
    ("truncated-gaussian", DelayDistribution::TruncatedGaussian),
    ("gaussian", DelayDistribution::Gaussian),
    ("lognormal", DelayDistribution::Lognormal),
];
const METHODS: [(&str, Method); 2] = [("relax", Method::Relax), ("newton", Method::Newton)];
const LINEARISATIONS: [(&str, Linearisation); 2] =
    [("full", Linearisation::Full), ("bos-2016", Linearisation::Bos2016)];

fn check_count(key: &str, count: usize, least: usize, most: usize) -> Result<()> {
    let valid = || {
        Error::invalid(key, format!("[a list of {count}]"), format!("a list of {least} to {most}"))
    };
    (least..=most).contains(&count).then_some(()).ok_or_else(valid)
}

pub(super) fn read(document: &Document) -> Result<Parameters> {
    let numeric = [
        SIZE,
        TAU_M,
        T_REF,
        THRESHOLD,
        RESET,
        INDEGREE,
        WEIGHT,
        TAU_S,
        DELAY,
        DELAY_SD,
        INPUT_RATE,
        INPUT_INDEGREE,
        INPUT_WEIGHT,
        MEAN,
        NOISE,
        START,
        FREQUENCIES,
        SENSITIVITY,
    ];
    document.reject_unknown_keys(
        &[
            &numeric.map(|key| key.name)[..],
            &["model", NAMES, CORRECTION, DISTRIBUTION, METHOD, LINEARISATION],
        ]
        .concat(),
    )?;
    let names = document.texts(NAMES)?;
    let count = names.len();
    check_count(NAMES, count, 1, MOST_POPULATIONS)?;
    let vector_or_zero = |key: Key| {
        if document.has(key.name) { document.vector(key, count) } else { Ok(vec![0.0; count]) }
    };
    let matrix_or_zero = |key: Key| {
        if document.has(key.name) {
            document.matrix(key, count, count)
        } else {
            Ok(vec![vec![0.0; count]; count])
        }
    };
    let has_sources =
        [INPUT_RATE, INPUT_INDEGREE, INPUT_WEIGHT].iter().any(|key| document.has(key.name));
    let rate_hz = if has_sources { document.list(INPUT_RATE)? } else { Vec::new() };
    check_count(INPUT_RATE.name, rate_hz.len(), 0, MOST_POPULATIONS)?;
    let by_source = |key: Key| {
        if has_sources {
            document.matrix(key, count, rate_hz.len())
        } else {
            Ok(vec![Vec::new(); count])
        }
    };
    Ok(Parameters {
        populations: Populations {
            size: document.has(SIZE.name).then(|| document.vector(SIZE, count)).transpose()?,
            tau_m_ms: document.vector(TAU_M, count)?,
            t_ref_ms: document.vector(T_REF, count)?,
            v_threshold_mv: document.vector(THRESHOLD, count)?,
            v_reset_mv: document.vector(RESET, count)?,
            names,
        },
        synapses: Synapses {
            indegree: document.matrix(INDEGREE, count, count)?,
            weight_mv: document.matrix(WEIGHT, count, count)?,
            tau_s_ms: vector_or_zero(TAU_S)?,
            correction: document.optional_choice(CORRECTION, &CORRECTIONS)?.unwrap_or_default(),
            delay_ms: matrix_or_zero(DELAY)?,
            delay_sd_ms: matrix_or_zero(DELAY_SD)?,
            delay_distribution: document
                .optional_choice(DISTRIBUTION, &DISTRIBUTIONS)?
                .unwrap_or_default(),
        },
        external: External {
            indegree: by_source(INPUT_INDEGREE)?,
            weight_mv: by_source(INPUT_WEIGHT)?,
            mu_mv: vector_or_zero(MEAN)?,
            sigma_mv: vector_or_zero(NOISE)?,
            rate_hz,
        },
        analysis: Analysis {
            initial_rate_hz: vector_or_zero(START)?,
            method: document.optional_choice(METHOD, &METHODS)?.unwrap_or_default(),
            linearisation: document
                .optional_choice(LINEARISATION, &LINEARISATIONS)?
                .unwrap_or_default(),
            frequencies_hz: document
                .has(FREQUENCIES.name)
                .then(|| document.list(FREQUENCIES))
                .transpose()?,
            sensitivity_frequency_hz: document.optional_number(SENSITIVITY)?,
        },
    })
}

pub(super) fn check(
    Parameters { populations, synapses, external, analysis }: &Parameters,
) -> Result<()> {
    let (names, count) = (&populations.names, populations.names.len());
    check_count(NAMES, count, 1, MOST_POPULATIONS)?;
    let mut seen = HashSet::new();
    if let Some(name) = names.iter().find(|name| !seen.insert(*name)) {
        return Err(Error::invalid(
            NAMES,
            format!("[..., {name:?}, ..., {name:?}, ...]"),
            "a list of different names",
        ));
    }
    let vector = |key: Key, values: &[f64], length: usize| {
        check_count(key.name, values.len(), length, length).and_then(|()| key.check_each(values))
    };
    let vectors = [
        (TAU_M, &populations.tau_m_ms),
        (T_REF, &populations.t_ref_ms),
        (THRESHOLD, &populations.v_threshold_mv),
        (RESET, &populations.v_reset_mv),
        (TAU_S, &synapses.tau_s_ms),
        (MEAN, &external.mu_mv),
        (NOISE, &external.sigma_mv),
        (START, &analysis.initial_rate_hz),
    ];
    vectors
        .into_iter()
        .chain(populations.size.iter().map(|sizes| (SIZE, sizes)))
        .try_for_each(|(key, values)| vector(key, values, count))?;
    INPUT_RATE.check_each(&external.rate_hz)?;
    let square = [
        (INDEGREE, &synapses.indegree),
        (WEIGHT, &synapses.weight_mv),
        (DELAY, &synapses.delay_ms),
        (DELAY_SD, &synapses.delay_sd_ms),
    ];
    let by_source = [(INPUT_INDEGREE, &external.indegree), (INPUT_WEIGHT, &external.weight_mv)]
        .map(|each| (each, external.rate_hz.len()));
    for ((key, rows), columns) in square.map(|each| (each, count)).into_iter().chain(by_source) {
        check_count(key.name, rows.len(), count, count)?;
        rows.iter().try_for_each(|row| vector(key, row, columns))?;
    }
    let frequencies = analysis.frequencies_hz.as_deref().unwrap_or_default();
    check_count(
        FREQUENCIES.name,
        frequencies.len(),
        0,
        MOST_FREQUENCIES.min(MOST_RESPONSES / count),
    )?;
    FREQUENCIES.check_each(frequencies)?;
    SENSITIVITY.check_each(analysis.sensitivity_frequency_hz.as_slice())?;

    if let Some(k) =
        (0..count).find(|&k| populations.v_reset_mv[k] >= populations.v_threshold_mv[k])
    {
        let valid = format!(
            "below {} = {}, for {:?}",
            THRESHOLD.name,
            shortest(populations.v_threshold_mv[k]),
            names[k]
        );
        return Err(Error::invalid(RESET.name, shortest(populations.v_reset_mv[k]), valid));
    }
    let mut delays = synapses.delay_ms.iter().flatten().zip(synapses.delay_sd_ms.iter().flatten());
    if synapses.delay_distribution == DelayDistribution::Lognormal
        && delays.any(|(&mean, &sd)| mean < 1e-20 && sd > 0.0)
    {
        return Err(Error::invalid(
            DELAY.name,
            0,
            format!("positive wherever {} is, since the delays are lognormal", DELAY_SD.name),
        ));
    }
    Ok(())
}
