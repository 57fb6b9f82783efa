//! The closed system G5, G8, G9 and G12 in harmonics, and Newton's step for it.
//!
//! Each population has three series of unknowns: d, ν and q. For ν and q the first is the logarithm
//! of the mean, and the others are relative to the mean, so a nearly silent network is no harder.
//!
//! G12 is multiplied by `(τJ)⁻¹/√K`, which leaves for each population and harmonic
//!
//! ```text
//! p_n ν_n − ν̄ (1 − m + m S)_n = [(τJ)⁻¹ (ψ − d − w cos φ)_n]/√K.
//! ```
//!
//! No rounding is then amplified by √K, and K = ∞ is one more value. A harmonic that the connections
//! lack has only the right-hand side, from which √K cancels.

use std::cell::Cell;

use nalgebra::DMatrix;

use super::circuit::{Circuit, Grid};
use super::equations::Ensemble;
use super::statistics::relative_to_peak;
use crate::numerics::gmres;
use crate::numerics::harmonics::{largest, mean, tail};

/// d, ν and q.
const FIELDS: usize = 3;
/// A convolution cannot tell less than this share of the mean from its own rounding.
const QUIETEST: f64 = 1e-14;

/// Whether a field is a ν or a q, and not a d.
fn is_moment(field: usize) -> bool {
    !field.is_multiple_of(FIELDS)
}

/// A point on the way from the homogeneous network at K = ∞ to the model.
#[derive(Clone, Copy, Debug)]
pub struct Stage {
    /// 1/√K.
    pub weakness: f64,
    /// The factor on all drives.
    pub drive: f64,
    /// That on m and w.
    pub tuning: f64,
}

/// The three series of each population in turn, all of one length.
#[derive(Clone, Debug)]
pub struct Unknowns(pub Vec<Vec<f64>>);

impl Unknowns {
    pub fn homogeneous(ensembles: &[Vec<Ensemble<f64>>]) -> Self {
        let fields = |ring: &Vec<Ensemble<f64>>| {
            [ring[0].distance, ring[0].ln_moment(1.0), ring[0].ln_moment(2.0)].map(|x| vec![x])
        };
        Self(ensembles.iter().flat_map(fields).collect())
    }

    pub fn extend_to(&mut self, grid: &Grid) {
        self.0.iter_mut().for_each(|series| series.resize(grid.harmonics.count(), 0.0));
    }

    /// The point this many times as far beyond `self` as `earlier` lies before it.
    pub fn extrapolated(&self, earlier: &Self, factor: f64) -> Self {
        let series = |(now, before): (&Vec<f64>, &Vec<f64>)| {
            now.iter().zip(before).map(|(now, before)| now + factor * (now - before)).collect()
        };
        Self(self.0.iter().zip(&earlier.0).map(series).collect())
    }

    pub fn ln_mean_rate(&self, population: usize) -> f64 {
        self.0[FIELDS * population + 1][0]
    }
}

/// The equations at one stage, on one grid.
pub struct System<'a> {
    circuit: &'a Circuit,
    grid: &'a Grid,
    stage: Stage,
    inverse_weights: DMatrix<f64>,
    /// The harmonics of `ν̄ (1 − m + m S)`.
    demands: Vec<Vec<f64>>,
}

/// ν or q of one population, as G9 gives it.
struct Moment {
    /// Its harmonics over its mean.
    shape: Vec<f64>,
    /// At each point, the change in its value over its mean for a unit change of each field there.
    /// The fields are d of its own population, and `P∗ν` and `P∗q` of all, each over its scale.
    gradient: Vec<(usize, Vec<f64>)>,
}

pub struct Linearised<'a> {
    system: &'a System<'a>,
    unknowns: &'a Unknowns,
    pub ensembles: Vec<Vec<Ensemble<f64>>>,
    /// The unit of each field's correction: a typical voltage, the mean ν and the mean q.
    scales: Vec<f64>,
    moments: Vec<Moment>,
    residual: Vec<f64>,
}

impl<'a> System<'a> {
    pub fn new(circuit: &'a Circuit, grid: &'a Grid, means: &[f64], stage: Stage) -> Self {
        let modulation = stage.tuning * circuit.ring.input_modulation;
        let mut shape = circuit.input_harmonics(grid.harmonics.count() - 1);
        shape[1..].iter_mut().for_each(|harmonic| *harmonic *= modulation);
        let demand = |mean: &f64| shape.iter().map(|each| stage.drive * mean * each).collect();
        let demands = means.iter().map(demand).collect();
        Self { circuit, grid, stage, inverse_weights: circuit.inverse_weights(), demands }
    }

    /// The factor of `ψ − d − w cos φ` of population `a` in harmonic `n` of the row of `b`.
    fn leak(&self, b: usize, a: usize, n: usize) -> f64 {
        let is_lacking = self.grid.projections[b][n] == 0.0 && self.demands[b][n] == 0.0;
        self.inverse_weights[(b, a)] * if is_lacking { 1.0 } else { self.stage.weakness }
    }

    /// The values on the grid of a field with these harmonics: d itself, or `P∗ν` or `P∗q`.
    fn felt(&self, field: usize, mut series: Vec<f64>) -> Vec<f64> {
        if is_moment(field) {
            let projection = &self.grid.projections[field / FIELDS];
            series.iter_mut().zip(projection).for_each(|(each, factor)| *each *= factor);
        }
        // The highest harmonic of the grid is its own mirror image.
        series[1..].last_mut().into_iter().for_each(|highest| *highest /= 2.0);
        self.grid.harmonics.synthesise(&series)
    }

    pub fn linearise(&'a self, unknowns: &'a Unknowns) -> Linearised<'a> {
        let (circuit, series) = (self.circuit, &unknowns.0);
        let fields: Vec<Vec<f64>> = (0..series.len())
            .map(|field| self.felt(field, relative(field, &series[field])))
            .collect();
        let mut scales: Vec<f64> = series.iter().map(|each| each[0].exp()).collect();
        let mut ensembles = Vec::new();
        for a in 0..circuit.count() {
            let at = |k: usize| {
                let rate =
                    |b: usize| scales[FIELDS * b + 1] * fields[FIELDS * b + 1][k].max(QUIETEST);
                let square = |b: usize| scales[FIELDS * b + 2] * fields[FIELDS * b + 2][k];
                circuit.ensemble(a, fields[FIELDS * a][k], rate, square)
            };
            let ring: Vec<_> = (0..self.grid.points()).map(at).collect();
            let sizes = ring.iter().map(|x| x.distance.powi(2) + x.variance + x.quenched_variance);
            scales[FIELDS * a] = (sizes.sum::<f64>() / ring.len() as f64).sqrt();
            ensembles.push(ring);
        }
        let (moments, residual) = Default::default();
        let mut linearised =
            Linearised { system: self, unknowns, ensembles, scales, moments, residual };
        for a in 0..circuit.count() {
            linearised.add_balance(a);
            linearised.add_moment(a, 1, &fields);
            linearised.add_moment(a, 2, &fields);
        }
        linearised
    }
}

/// The harmonics of d, or those of ν or q over their mean.
fn relative(field: usize, series: &[f64]) -> Vec<f64> {
    let mut harmonics = series.to_vec();
    if is_moment(field) {
        harmonics[0] = 1.0;
    }
    harmonics
}

impl Linearised<'_> {
    fn add_balance(&mut self, b: usize) {
        let (system, series) = (self.system, &self.unknowns.0);
        let Circuit { populations, ring, .. } = system.circuit;
        let rates = relative(1, &series[FIELDS * b + 1]);
        for (n, (rate, projection)) in rates.iter().zip(&system.grid.projections[b]).enumerate() {
            let unbalanced = |a: usize| {
                let fixed =
                    [populations[a].threshold_mv, -system.stage.tuning * ring.weak_input_mv / 2.0];
                system.leak(b, a, n) * (fixed.get(n).unwrap_or(&0.0) - series[FIELDS * a][n])
            };
            let supply = projection * rate * self.scales[FIELDS * b + 1];
            let leak: f64 = (0..populations.len()).map(unbalanced).sum();
            self.residual.push(supply - system.demands[b][n] - leak);
        }
    }

    fn add_moment(&mut self, a: usize, order: usize, fields: &[Vec<f64>]) {
        let (circuit, ring, power) = (self.system.circuit, &self.ensembles[a], order as f64);
        let series = &self.unknowns.0[FIELDS * a + order];
        let (values, top) = relative_to_peak(ring.iter().map(|each| each.ln_moment(power)));
        let mut shape = self.system.grid.harmonics.analyse(&values);
        let level = shape[0];
        shape.iter_mut().for_each(|harmonic| *harmonic /= level);
        self.residual.push(series[0] - top - level.ln());
        self.residual.extend(series.iter().zip(&shape).skip(1).map(|(given, found)| given - found));

        let slope = |field: usize, k: usize| {
            let (at, b) = (&ring[k], field / FIELDS);
            let widened = at.variance + power * at.quenched_variance;
            let by_width = (power * at.distance.powi(2) / widened - 1.0) / (2.0 * widened);
            let [size, speed] = circuit.psp_integrals[b].map(|each| each * circuit.power(a, b));
            let slope_variance = (std::f64::consts::TAU * at.rate_max).powi(2) * at.variance;
            let scale = self.scales[field];
            match field % FIELDS {
                0 => -power * at.distance / widened * scale,
                1 if fields[field][k] < QUIETEST => 0.0,
                1 => {
                    size * scale * by_width
                        + (1.0 - power) / 2.0 * (size * scale / at.variance)
                        + power / 2.0 * (speed * scale / slope_variance)
                }
                _ => power * by_width * (circuit.power(a, b) * scale),
            }
        };
        let felt = (0..fields.len()).filter(|&field| is_moment(field) || field / FIELDS == a);
        let along =
            |field: usize| (0..ring.len()).map(|k| values[k] / level * slope(field, k)).collect();
        let gradient = felt.map(|field| (field, along(field))).collect();
        self.moments.push(Moment { shape, gradient });
    }

    /// The Jacobian times a correction.
    fn product(&self, correction: &[f64]) -> Vec<f64> {
        let (system, count) = (self.system, self.system.grid.harmonics.count());
        let parts: Vec<&[f64]> = correction.chunks(count).collect();
        let change = |field: usize| {
            let (mut harmonics, series) = (parts[field].to_vec(), &self.unknowns.0[field]);
            if is_moment(field) {
                gmres::add_multiple(&mut harmonics[1..], parts[field][0], &series[1..]);
            }
            harmonics
        };
        let fields: Vec<_> =
            (0..parts.len()).map(|field| system.felt(field, change(field))).collect();
        let mut image = Vec::with_capacity(correction.len());
        for (b, moments) in self.moments.chunks(2).enumerate() {
            for (n, rate) in change(FIELDS * b + 1).into_iter().enumerate() {
                let moved = |a: usize| {
                    system.leak(b, a, n) * self.scales[FIELDS * a] * parts[FIELDS * a][n]
                };
                let supply = system.grid.projections[b][n] * self.scales[FIELDS * b + 1] * rate;
                image.push(supply + (0..self.ensembles.len()).map(moved).sum::<f64>());
            }
            for (moment, given) in moments.iter().zip(&parts[FIELDS * b + 1..]) {
                let mut values = vec![0.0; system.grid.points()];
                for (field, slopes) in &moment.gradient {
                    let terms = slopes.iter().zip(&fields[*field]);
                    values.iter_mut().zip(terms).for_each(|(sum, (slope, by))| *sum += slope * by);
                }
                let mut found = system.grid.harmonics.analyse(&values);
                let level = found[0];
                gmres::add_multiple(&mut found[1..], -level, &moment.shape[1..]);
                image.extend(given.iter().zip(found).map(|(given, found)| given - found));
            }
        }
        image
    }

    /// For each harmonic, the inverse of the Jacobian of an untuned ring with the mean gradient.
    fn preconditioner(&self) -> Option<Vec<DMatrix<f64>>> {
        let (system, size) = (self.system, self.scales.len());
        let mut local = DMatrix::zeros(size, size);
        for (index, moment) in self.moments.iter().enumerate() {
            for (field, slopes) in &moment.gradient {
                local[(FIELDS * (index / 2) + 1 + index % 2, *field)] = mean(slopes);
            }
        }
        let invert = |n: usize| {
            let entry = |row: usize, field: usize| {
                let (b, a) = (row / FIELDS, field / FIELDS);
                let passed = if is_moment(field) { system.grid.projections[a][n] } else { 1.0 };
                match (row % FIELDS, field % FIELDS) {
                    (0, 0) => system.leak(b, a, n) * self.scales[field],
                    (0, 1) if a == b => passed * self.scales[field],
                    (0, _) => 0.0,
                    _ => f64::from(row == field) - passed * local[(row, field)],
                }
            };
            let block = DMatrix::from_fn(size, size, entry);
            let equaliser = DMatrix::from_diagonal(
                &block
                    .compress_columns(nalgebra::DVector::zeros(size), |most, column| {
                        most.zip_apply(&column, |most, each| *most = each.abs().max(*most))
                    })
                    .map(f64::recip),
            );
            (&equaliser * block).lu().solve(&equaliser)
        };
        (0..system.grid.harmonics.count()).map(invert).collect()
    }

    /// The next iterate and the length of the step to it; `None` if the Jacobian is singular.
    /// It adds the points of its products to `work`.
    pub fn newton_step(&self, work: &Cell<usize>) -> Option<(Unknowns, f64)> {
        const TOLERANCE: f64 = 1e-7;
        const MOST_PRODUCTS: usize = 300;
        let blocks = self.preconditioner()?;
        let (count, size) = (blocks.len(), self.scales.len());
        let precondition = |rows: &[f64]| {
            let entry = |index: usize| {
                let (field, n) = (index / count, index % count);
                (0..size).map(|row| blocks[n][(field, row)] * rows[row * count + n]).sum()
            };
            (0..rows.len()).map(entry).collect::<Vec<f64>>()
        };
        let target = precondition(&self.residual);
        let product = |x: &[f64]| {
            work.set(work.get() + self.system.grid.points());
            precondition(&self.product(x))
        };
        let correction = gmres::solve_within(MOST_PRODUCTS, product, &target, TOLERANCE);
        let mut next = self.unknowns.clone();
        for (field, (series, part)) in next.0.iter_mut().zip(correction.chunks(count)).enumerate() {
            gmres::add_multiple(
                series,
                if is_moment(field) { -1.0 } else { -self.scales[field] },
                part,
            );
        }
        // The logarithm of a rate that has all but vanished counts relative to its size.
        let length = |mut step: Vec<f64>| {
            for field in (0..size).filter(|&field| is_moment(field)) {
                step[field * count] /= (self.unknowns.0[field][0].abs() / 32.0).max(1.0);
            }
            gmres::norm(&step)
        };
        // A stalled linear solver returns a short step, which must not pass for convergence.
        Some((next, largest([length(correction), 1e-3 * length(target)])))
    }

    /// The largest tail of the series, each over its scale.
    pub fn coarseness(&self) -> f64 {
        let unit = |field: usize| if is_moment(field) { 1.0 } else { self.scales[field] };
        largest(
            self.unknowns.0.iter().enumerate().map(|(field, series)| tail(series) / unit(field)),
        )
    }
}
