//! Who is connected to whom, stored by tiles of targets so that a synapse takes two bytes.

use std::ops::Range;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use ringfield::internal::stream;

use super::{Circuit, Delay, Pathway};

/// One step's input to so many neurons fits in the first cache.
pub(super) const TILE: usize = 4096;

/// The connections and delays of a [`Circuit`]. It serves any circuit that differs only in its
/// neurons, drives and weights.
pub struct Wiring {
    pub(super) tiles: Vec<Tile>,
    /// The least and the greatest delay, in steps.
    pub(super) delays: [u32; 2],
}

/// Neighbouring neurons of one population.
pub(super) struct Tile {
    pub population: usize,
    pub neurons: Range<usize>,
    /// One for each population.
    pub inputs: Vec<Bundle>,
}

/// The synapses from one population onto a tile, by source.
#[derive(Default)]
pub(super) struct Bundle {
    first_source: usize,
    starts: Vec<usize>,
    /// Counted from the start of the tile.
    pub targets: Vec<u16>,
    /// In steps; empty if all have `delay`.
    pub delays: Vec<u16>,
    pub delay: u32,
}

fn in_steps(delay_ms: f64, step_ms: f64) -> u32 {
    (delay_ms / step_ms).round().max(1.0) as u32
}

fn draw_delay_ms(delay: Delay, random: &mut Pcg64Mcg) -> f64 {
    let mut normal = || random.sample::<f64, _>(StandardNormal);
    let drawn = match delay {
        Delay::Fixed(delay) => delay,
        Delay::Gaussian(mean, sd) => loop {
            let delay = mean + sd * normal();
            if delay >= 0.0 {
                break delay;
            }
        },
        Delay::Lognormal(mean, sd) => {
            let variance = (sd / mean).powi(2).ln_1p();
            mean * (variance.sqrt() * normal() - variance / 2.0).exp()
        }
    };
    drawn.min(delay.longest_ms())
}

/// Calls `connect(source, target)` for each synapse, both counted from the start of their range.
fn draw_synapses(
    in_degree: f64,
    [sources, targets]: [&Range<usize>; 2],
    mut random: Pcg64Mcg,
    mut connect: impl FnMut(usize, usize),
) {
    let others = sources.len() - usize::from(sources.contains(&targets.start) && sources.len() > 1);
    let mut deck: Vec<u32> = (0..others as u32).collect();
    for (local, target) in targets.clone().enumerate() {
        let mut wanted = (in_degree + random.random::<f64>()) as usize;
        let own = if others < sources.len() { target - sources.start } else { usize::MAX };
        while wanted > 0 {
            let (hand, _) = deck.partial_shuffle(&mut random, wanted.min(others));
            wanted -= hand.len();
            hand.iter()
                .map(|&card| card as usize)
                .for_each(|card| connect(card + usize::from(card >= own), local));
        }
    }
}

impl Bundle {
    fn new(
        pathway: &Pathway,
        ends @ [sources, _]: [&Range<usize>; 2],
        step_ms: f64,
        mut random: Pcg64Mcg,
    ) -> Self {
        if sources.is_empty() || pathway.in_degree == 0.0 {
            return Self::default();
        }
        // Drawn twice, to count and then to fill, so that no list of pairs is ever held.
        let (mut starts, choices) = (vec![0; sources.len() + 1], Pcg64Mcg::from_rng(&mut random));
        draw_synapses(pathway.in_degree, ends, choices.clone(), |source, _| {
            starts[source + 1] += 1
        });
        (0..sources.len()).for_each(|source| starts[source + 1] += starts[source]);
        let (mut targets, mut next) = (vec![0; starts[sources.len()]], starts.clone());
        draw_synapses(pathway.in_degree, ends, choices, |source, target| {
            targets[next[source]] = target as u16;
            next[source] += 1;
        });
        let spread = if matches!(pathway.delay, Delay::Fixed(_)) { 0 } else { targets.len() };
        let mut draw = || in_steps(draw_delay_ms(pathway.delay, &mut random), step_ms);
        let delays = (0..spread).map(|_| draw().min(u16::MAX.into()) as u16).collect();
        Self { first_source: sources.start, starts, targets, delays, delay: draw() }
    }

    /// Where the synapses of a neuron of its source population lie.
    #[inline(always)]
    pub fn span(&self, source: usize) -> Range<usize> {
        let source = source.wrapping_sub(self.first_source);
        if source < self.starts.len().saturating_sub(1) {
            self.starts[source]..self.starts[source + 1]
        } else {
            0..0
        }
    }

    fn delay_range(&self) -> Option<[u32; 2]> {
        let spread = self.delays.iter().min().zip(self.delays.iter().max());
        let ends = spread.map_or([self.delay; 2], |(&least, &most)| [least.into(), most.into()]);
        (!self.targets.is_empty()).then_some(ends)
    }
}

impl Wiring {
    /// Draws it, on all cores.
    pub fn new(circuit: &Circuit, seed: u64) -> Self {
        let members: Vec<_> =
            (0..circuit.populations.len()).map(|each| circuit.members(each)).collect();
        let mut spans = Vec::new();
        for (population, all) in members.iter().enumerate() {
            spans.extend(
                all.clone()
                    .step_by(TILE)
                    .map(|first| (population, first..all.end.min(first + TILE))),
            );
        }
        let tile = |(population, neurons): (usize, Range<usize>)| {
            let mut random = stream(seed, neurons.start as u64);
            let bundle = |(pathway, sources)| {
                Bundle::new(
                    pathway,
                    [sources, &neurons],
                    circuit.step_ms,
                    Pcg64Mcg::from_rng(&mut random),
                )
            };
            let inputs = circuit.pathways[population].iter().zip(&members).map(bundle).collect();
            Tile { population, neurons, inputs }
        };
        let tiles: Vec<Tile> = spans.into_par_iter().map(tile).collect();
        let ranges = tiles.iter().flat_map(|tile| &tile.inputs).filter_map(Bundle::delay_range);
        // Without synapses any delay will do.
        let delays = ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([16; 2]);
        Self { tiles, delays }
    }

    /// The neurons that `target` listens to, in order, and as often as it does.
    pub fn sources(&self, target: usize) -> Vec<usize> {
        let mut sources = Vec::new();
        for tile in self.tiles.iter().filter(|tile| tile.neurons.contains(&target)) {
            let local = (target - tile.neurons.start) as u16;
            for bundle in &tile.inputs {
                for (source, ends) in (bundle.first_source..).zip(bundle.starts.windows(2)) {
                    let targets = &bundle.targets[ends[0]..ends[1]];
                    let first = targets.partition_point(|&each| each < local);
                    sources.extend(
                        targets[first..].iter().take_while(|&&each| each == local).map(|_| source),
                    );
                }
            }
        }
        sources
    }
}
