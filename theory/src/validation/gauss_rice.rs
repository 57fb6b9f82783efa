//! A `gauss-rice` network, in two draws of its wiring and thresholds.

use std::f64::consts::TAU;

use ringfield::models::gauss_rice::{GaussRice, Rates};
use ringfield_sim::gauss_rice::{Network, size_and_cost};
use ringfield_sim::{Error, Result};

use super::{Bench, Measured, Overlay, mean};

const DRAWS: usize = 2;
/// Around the ring.
const BINS: usize = 16;

#[derive(Clone, Copy)]
struct Neuron {
    /// Its preference less the stimulus, as a share of the ring.
    turn: f64,
    /// In the two halves of the run.
    rates_hz: [f64; 2],
    distance_mv: f64,
    variance_mv2: f64,
}

fn rate(neurons: &[Neuron]) -> f64 {
    mean(neurons.iter().flat_map(|each| each.rates_hz))
}

/// The halves have independent counting noise, which therefore drops out of their product.
fn rate_sd(neurons: &[Neuron]) -> f64 {
    (mean(neurons.iter().map(|each| each.rates_hz[0] * each.rates_hz[1])) - rate(neurons).powi(2))
        .max(0.0)
        .sqrt()
}

fn osi(neurons: &[Neuron]) -> f64 {
    mean(neurons.iter().flat_map(|each| each.rates_hz.map(|rate| rate * (TAU * each.turn).cos())))
        / rate(neurons)
}

fn distance(neurons: &[Neuron]) -> f64 {
    mean(neurons.iter().map(|each| each.distance_mv))
}

fn sigma(neurons: &[Neuron]) -> f64 {
    mean(neurons.iter().map(|each| each.variance_mv2)).sqrt()
}

fn quenched_sd(neurons: &[Neuron]) -> f64 {
    let centre = distance(neurons);
    mean(neurons.iter().map(|each| (each.distance_mv - centre).powi(2))).sqrt()
}

pub(super) fn validate(model: &GaussRice, bench: &mut Bench<'_>) -> Result<()> {
    let parameters = model.parameters();
    size_and_cost(parameters, 0.0)?;
    let mut theories = Vec::new();
    for (cell, _) in parameters.populations() {
        let Some(rates) = model.rates(cell)? else {
            let why = model.obstacle()?.map(ToString::to_string).unwrap_or_default();
            return Err(Error(format!("the theory has no state to compare. {why}")));
        };
        theories.push((cell.name(), rates));
    }
    let taus = parameters.populations().flat_map(|(_, each)| &each.tau_syn_ms);
    let slowest_ms = taus.fold(5.0 * parameters.network.tau_m_ms, |most, &tau_ms| tau_ms.max(most));
    let protocol = bench.protocol(0.02 * slowest_ms, 10.0, 2);
    let highest_hz = theories.iter().map(|each| each.1.rate_hz).fold(0.0, f64::max);
    let (size, mut cost) = size_and_cost(parameters, highest_hz)?;
    cost.shared_bytes *= DRAWS as f64;
    bench.admit(cost, DRAWS, &protocol, highest_hz, "lower network.in_degree")?;
    let networks = bench.build(|seed| {
        [0, 1].map(|draw| Network::new(parameters, size, seed.wrapping_mul(2).wrapping_add(draw)))
    });
    let runs = bench.run([DRAWS, size * theories.len()], &protocol, |draw, protocol, watch| {
        networks[draw].run(protocol, watch)
    })?;
    bench.outcome.description = format!(
        "{size} neurons in each population, {DRAWS} draws of the wiring for {} s each, in steps of {} ms",
        protocol.duration_s,
        ringfield::internal::significant(runs[0].step_ms, 3)
    );

    for (population, (name, theory)) in theories.iter().enumerate() {
        let mut neurons = Vec::new();
        for run in &runs {
            let halves = [0, 1].map(|half| run.block_rates_hz(half));
            neurons.extend((0..size).map(|k| (k, population * size + k)).map(|(k, neuron)| {
                Neuron {
                    turn: k as f64 / size as f64,
                    rates_hz: [halves[0][neuron], halves[1][neuron]],
                    distance_mv: run.extra.distances_mv[neuron],
                    variance_mv2: run.extra.variances_mv2[neuron],
                }
            }));
        }
        // Inhibition holds the mean rate far steadier than the spread of the neurons would suggest.
        let halves = neurons
            .chunks(size)
            .flat_map(|draw| [0, 1].map(|half| mean(draw.iter().map(|each| each.rates_hz[half]))));
        let overall =
            Measured::mean_of(halves).counted_over(neurons.len() as f64 * runs[0].duration_s);
        bench.compare_within(format!("{name}.rate_hz"), theory.rate_hz, overall, 0.03);
        compare_neurons(model, name, theory, &neurons, bench);
    }
    bench.known_limit(
        true,
        "Gauss-Rice trains are not Poisson, as the theory takes them to be. Bursts, which fast or mixed \
         synapses favour, raise the noise and narrow the distribution of rates at any in-degree.",
    );
    bench.known_limit(
        parameters.network.in_degree < 400.0,
        "With so few inputs the noise is skewed, which shows far from threshold.",
    );
    bench.known_limit(
        model.quenched_gain()?.is_some_and(|gain| gain > 0.8),
        "The quenched gain is near 1 or above, where the pattern of rates no longer stands still.",
    );
    Ok(())
}

fn compare_neurons(
    model: &GaussRice,
    name: &str,
    theory: &Rates,
    neurons: &[Neuron],
    bench: &mut Bench<'_>,
) {
    let share = if model.parameters().e.is_some() { 0.2 } else { 0.1 };
    bench.compare_within(
        format!("{name}.rate_sd_hz"),
        theory.rate_sd_hz,
        Measured::statistic(neurons, rate_sd),
        share,
    );
    let (profile, points) = (&theory.profile, theory.profile.rate_hz.len());
    let near = |turn: f64| {
        let is_near = |each: &&Neuron| {
            points == 1 || ((each.turn - turn + 1.5) % 1.0 - 0.5).abs() < 0.5 / BINS as f64
        };
        Vec::from_iter(neurons.iter().filter(is_near).copied())
    };
    type Statistic = fn(&[Neuron]) -> f64;
    let columns: [(&str, &[f64], Statistic); 4] = [
        ("rate_hz", &profile.rate_hz, rate),
        ("distance_mv", &profile.distance_mv, distance),
        ("sigma_v_mv", &profile.sigma_v_mv, sigma),
        ("quenched_sd_mv", &profile.quenched_sd_mv, quenched_sd),
    ];
    for (key, values, statistic) in columns.into_iter().skip(usize::from(points == 1)) {
        let largest = values.iter().copied().fold(0.0, f64::max);
        for point in [0, points / 4, points / 2].into_iter().take(points) {
            let measured = Measured::statistic(&near(point as f64 / points as f64), statistic);
            bench.compare(
                format!("{name}.profile.{key}.{point}"),
                values[point],
                measured,
                share * largest,
            );
        }
    }
    let overlay = if points > 1 {
        bench.compare_within(
            format!("{name}.osi"),
            theory.osi,
            Measured::statistic(neurons, osi),
            share,
        );
        let turns = (0..BINS).map(|bin| bin as f64 / BINS as f64);
        Overlay {
            title: format!("Profile of {name}"),
            labels: ["Orientation θ (deg)", "Rate (Hz)"],
            theory: model.theta_deg().into_iter().zip(profile.rate_hz.iter().copied()).collect(),
            simulation: turns.map(|turn| (180.0 * turn, rate(&near(turn)))).collect(),
        }
    } else {
        let mut rates = Vec::from_iter(neurons.iter().map(|each| rate(&[*each])));
        rates.sort_by(f64::total_cmp);
        let shares = || (1..10).map(|decile| f64::from(decile) / 10.0);
        Overlay {
            title: format!("Deciles of {name}"),
            labels: ["Share of neurons below", "Rate (Hz)"],
            theory: shares().zip(theory.rate_deciles_hz).collect(),
            simulation: shares()
                .map(|share| (share, rates[(share * rates.len() as f64) as usize]))
                .collect(),
        }
    };
    bench.outcome.overlays.push(overlay);
}
