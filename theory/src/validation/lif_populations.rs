//! A `lif-populations` network at its working point.

use std::collections::BTreeMap;

use ringfield::models::lif_populations::{LifPopulations, WorkingPoint};
use ringfield_sim::Result;
use ringfield_sim::lif::{Activity, Circuit, Wiring};

use super::{Bench, Measured, Overlay, mean};

const RUNS: usize = 2;
const BLOCKS: usize = 4;
/// With fewer, the estimate of a CV is too low by over 5%.
const LEAST_INTERVALS: usize = 20;

pub(super) fn validate(model: &LifPopulations, bench: &mut Bench<'_>) -> Result<()> {
    let (circuit, theory) = (Circuit::lif_populations(model.parameters())?, model.working_point()?);
    let slowest_ms = circuit.populations.iter().map(|each| each.tau_m_ms).fold(0.0, f64::max);
    let (protocol, highest_hz) = (
        bench.protocol(0.015 * slowest_ms, 2.0, BLOCKS),
        theory.rate_hz.iter().copied().fold(0.0, f64::max),
    );
    bench.admit(
        circuit.cost(&theory.rate_hz),
        RUNS,
        &protocol,
        highest_hz,
        "lower populations.size",
    )?;
    let (wiring, neurons) = (bench.build(|seed| Wiring::new(&circuit, seed)), circuit.neurons());
    let runs = bench.run([RUNS, neurons], &protocol, |_, protocol, watch| {
        circuit.run(&wiring, |_| 1.0, protocol, watch)
    })?;
    bench.outcome.description = format!(
        "{neurons} neurons, {RUNS} runs of {} s each, in steps of {} ms",
        protocol.duration_s, circuit.step_ms
    );

    let blocks = Vec::from_iter(
        runs.iter().flat_map(|run| (0..BLOCKS).map(|block| run.block_rates_hz(block))),
    );
    let (irregularities, mut rates) = (irregularities(&runs[0]), Vec::new());
    for (k, &rate_hz) in theory.rate_hz.iter().enumerate() {
        let members = circuit.members(k);
        let measured = Measured::mean_of(
            blocks.iter().map(|rates| mean(rates[members.clone()].iter().copied())),
        );
        let watched_s = (members.len() * RUNS) as f64 * runs[0].duration_s;
        bench.compare_within(
            format!("working_point.rate_hz.{k}"),
            rate_hz,
            measured.counted_over(watched_s),
            0.1,
        );
        rates.push((rate_hz, measured.value));
        // Where few neurons fire often enough, those few are not typical.
        if rate_hz * runs[0].duration_s >= 1.5 * LEAST_INTERVALS as f64
            && has_white_input(&circuit, &theory, k)
        {
            let cv = Measured::mean_of(irregularities.range(members).map(|each| *each.1));
            bench.compare(format!("working_point.cv.{k}"), theory.cv[k], cv, 0.1);
        }
    }
    bench.outcome.overlays.push(Overlay {
        title: "The populations".into(),
        labels: ["Theory (Hz)", "Simulation (Hz)"],
        theory: vec![(0.0, 0.0), (1.1 * highest_hz, 1.1 * highest_hz)],
        simulation: rates,
    });
    name_limits(model, &theory, &circuit, bench);
    Ok(())
}

/// At low frequencies a train has CV² times the power of a Poisson one. The rate hardly notices, but
/// the CV of its targets does: in Brunel's asynchronous network it is 0.41, and 0.68 in the theory.
fn has_white_input(circuit: &Circuit, theory: &WorkingPoint, target: usize) -> bool {
    let sources = circuit.pathways[target].iter().zip(&theory.rate_hz).zip(&theory.cv);
    let missing = sources.map(|((pathway, rate_hz), cv)| {
        pathway.in_degree * pathway.weight_mv.powi(2) * rate_hz * (1.0 - cv * cv).abs()
    });
    circuit.populations[target].tau_m_ms / 1000.0 * missing.sum::<f64>()
        <= 0.2 * theory.sigma_mv[target].powi(2)
}

/// The CV of each neuron that is shown and has enough intervals.
fn irregularities(run: &Activity) -> BTreeMap<usize, f64> {
    let mut trains = BTreeMap::<usize, Vec<f64>>::new();
    run.spikes
        .iter()
        .for_each(|spike| trains.entry(spike.neuron as usize).or_default().push(spike.step.into()));
    let cv = |steps: &[f64]| {
        let intervals = Measured::mean_of(steps.windows(2).map(|pair| pair[1] - pair[0]));
        intervals.error * ((steps.len() - 1) as f64).sqrt() / intervals.value
    };
    trains
        .iter()
        .filter(|train| train.1.len() > LEAST_INTERVALS)
        .map(|(&neuron, steps)| (neuron, cv(steps)))
        .collect()
}

fn name_limits(
    model: &LifPopulations,
    theory: &WorkingPoint,
    circuit: &Circuit,
    bench: &mut Bench<'_>,
) {
    if bench.outcome.comparisons.iter().all(|each| each.agrees) {
        return;
    }
    let is_unstable = model
        .stability()
        .is_ok_and(|stability| stability.is_some_and(|each| each.stable == Some(false)));
    bench.known_limit(is_unstable, "The working point has an unstable mode, so the network leaves it, and its mean rates move.");
    let targets = || circuit.populations.iter().zip(&circuit.pathways).zip(&theory.sigma_mv);
    let has_jumps = targets().any(|((target, pathways), sigma_mv)| {
        let recurrent =
            pathways.iter().filter(|each| each.in_degree > 0.0).map(|each| each.weight_mv);
        recurrent
            .chain(target.drives.iter().map(|each| each.weight_mv))
            .any(|weight_mv| weight_mv.abs() > 0.1 * sigma_mv)
    });
    bench.known_limit(has_jumps, "Some spikes move the potential by over a tenth of σ, and the theory takes them as a diffusion.");
    let is_dense = circuit.pathways.iter().any(|row| {
        row.iter()
            .zip(&circuit.populations)
            .any(|(pathway, source)| pathway.in_degree > 0.2 * source.size as f64)
    });
    bench.known_limit(is_dense, "Neurons share over a fifth of their sources in some population, and the theory takes their inputs as independent.");
    let is_slow = model
        .parameters()
        .synapses
        .tau_s_ms
        .iter()
        .zip(&circuit.populations)
        .any(|(tau_s_ms, target)| *tau_s_ms > 0.1 * target.tau_m_ms);
    bench.known_limit(is_slow, "Some synapses are slower than a tenth of the membrane, and their correction is only of first order.");
    let is_far = targets()
        .zip(&theory.mu_mv)
        .any(|(((target, _), sigma_mv), mu_mv)| target.threshold_mv - mu_mv > 1.5 * sigma_mv);
    bench.known_limit(is_far, "Some neurons lie over 1.5σ below threshold, where a rate depends on the tail of the noise, which is not quite Gaussian.");
    let is_started = model.parameters().analysis.initial_rate_hz.iter().any(|&rate| rate > 0.0);
    bench.known_limit(is_started, "The simulation does not start from analysis.initial_rate_hz, and may have found another working point.");
}
