//! The state that is connected to the homogeneous network at K = ∞, found by continuation.
//!
//! First 1/√K and the drives move to their values, then the tuned inputs rise from 0.

use std::cell::Cell;

use super::circuit::{Circuit, Grid};
use super::equations::Ensemble;
use super::least_solution::{Iteration, Prescription};
use super::obstacle::{End, Obstacle};
use super::state::{RESOLVED, State};
use super::system::{Stage, System, Unknowns};
use crate::format::significant;
use crate::numerics::harmonics::tail;
use crate::{Error, Result};

/// A longer first correction might be a jump to another branch.
const LONGEST_CORRECTION: f64 = 0.25;
const LONGEST_STEP: f64 = 0.25;
const MOST_STEPS: usize = 5000;
/// Products times points: about a minute.
const MOST_WORK: usize = 100_000_000;
/// On the way, the grid only has to keep the branch in its place.
const ROUGHLY_RESOLVED: f64 = 1e-7;

struct Branch<'a> {
    circuit: &'a Circuit,
    means: &'a [f64],
    grid: Grid,
    unknowns: Unknowns,
    work: Cell<usize>,
}

struct Root {
    unknowns: Unknowns,
    ensembles: Vec<Vec<Ensemble<f64>>>,
    coarseness: f64,
}

pub fn solve(circuit: &Circuit, means: &[f64]) -> Result<Result<State, Obstacle>> {
    let untuned = circuit.homogeneous();
    let start = Prescription::new(&untuned, Grid::new(&untuned, 1))?;
    let (drive, ensembles) = if circuit.weakness > 0.0 {
        let cause = "no drive is low enough for a balanced state within the range of floats";
        start.halve_until_solved(means).ok_or_else(|| Error::numerical(cause))?
    } else {
        match start.iterate(means)? {
            Iteration::Converged(ensembles) => (1.0, ensembles),
            Iteration::Failed(shortfall, _) => {
                // At K = ∞ no tuning changes the mean rate or the highest one.
                let obstacle = start.obstacle(&shortfall, means);
                let is_proved = shortfall.rate_hz >= shortfall.rate_max_hz;
                return Ok(Err(if is_proved { obstacle } else { obstacle.without_start() }));
            }
        }
    };
    let (grid, unknowns) = (Grid::new(circuit, 1), Unknowns::homogeneous(&ensembles));
    let mut branch = Branch { circuit, means, grid, unknowns, work: Cell::new(0) };

    let weakness = circuit.weakness;
    let to_finite =
        |t: f64| Stage { weakness: t * weakness, drive: (1.0 - t) * drive + t, tuning: 0.0 };
    if weakness > 0.0
        && let Some((t, end)) = branch.follow(to_finite)?
    {
        return Ok(Err(ended_short_of_size(end, to_finite(t))));
    }
    if circuit.is_tuned() {
        branch.open_ring();
        if let Some((t, end)) = branch.follow(|tuning| Stage { tuning, ..to_finite(1.0) })? {
            return Ok(Err(ended_short_of_tuning(end, t, circuit)));
        }
    }
    branch.resolve(Stage { tuning: 1.0, ..to_finite(1.0) }).map(Ok)
}

fn ended_short_of_size(end: End, stage: Stage) -> Obstacle {
    let mut reached = format!("K = {}", significant(stage.weakness.powi(-2), 3));
    let remedy = if stage.drive < 1.0 {
        reached += &format!(" and {} times the drives", significant(stage.drive, 3));
        "Lower every drive_mv in proportion, or shorten tau_syn_ms"
    } else if matches!(end, End::Threshold(_)) {
        "Raise network.in_degree above that, or raise threshold_mv"
    } else {
        "Raise network.in_degree above that"
    };
    Obstacle::branch_ended(end, &reached, remedy)
}

fn ended_short_of_tuning(end: End, share: f64, circuit: &Circuit) -> Obstacle {
    let inputs = [
        ("ring.input_modulation", circuit.ring.input_modulation),
        ("ring.weak_input_mv", circuit.ring.weak_input_mv),
    ];
    let given = inputs.iter().filter(|(_, value)| *value > 0.0);
    let reached: Vec<String> =
        given.map(|(key, value)| format!("{key} = {}", significant(share * value, 3))).collect();
    let remedy = "Lower the tuned input below that, or lower every drive_mv in proportion";
    Obstacle::branch_ended(end, &reached.join(" and "), remedy)
}

impl Branch<'_> {
    /// Newton's method, which must contract from its first step on.
    fn correct(&self, mut unknowns: Unknowns, stage: Stage) -> Option<Root> {
        // The step after one this short would be a rounding.
        const CONVERGED: f64 = 1e-9;
        // Where rates are far below their peak, rounding leaves d this uncertain.
        const NOISE: f64 = 1e-7;
        let system = System::new(self.circuit, &self.grid, self.means, stage);
        let mut allowed = LONGEST_CORRECTION;
        loop {
            let (next, length) = system.linearise(&unknowns).newton_step(&self.work)?;
            let contracts = length <= allowed;
            if length <= CONVERGED || (!contracts && length <= NOISE) {
                let linearised = system.linearise(&next);
                let (coarseness, ensembles) = (linearised.coarseness(), linearised.ensembles);
                return Some(Root { unknowns: next, ensembles, coarseness });
            }
            (unknowns, allowed) = contracts.then_some((next, 0.6 * length))?;
        }
    }

    fn use_grid(&mut self, grid: Grid) {
        self.unknowns.extend_to(&grid);
        self.grid = grid;
    }

    /// Moves to the first grid that holds the whole input.
    fn open_ring(&mut self) {
        let (circuit, mut grid) = (self.circuit, Grid::new(self.circuit, self.circuit.ring.points));
        while circuit.ring.input_modulation * tail(&circuit.input_harmonics(grid.points() / 2))
            > RESOLVED
            && let Some(finer) = grid.finer(circuit)
        {
            grid = finer;
        }
        self.use_grid(grid);
    }

    /// Follows the stages from 0 to 1, or else says how far it came and why.
    fn follow(&mut self, stage: impl Fn(f64) -> Stage) -> Result<Option<(f64, End)>> {
        let (mut t, mut step) = (0.0, LONGEST_STEP);
        let (mut earlier, mut last_step) = (self.unknowns.clone(), f64::INFINITY);
        for _ in 0..MOST_STEPS {
            if self.work.get() > MOST_WORK {
                break;
            }
            step = step.min(1.0 - t);
            let next = if step == 1.0 - t { 1.0 } else { t + step };
            let guess = self.unknowns.extrapolated(&earlier, step / last_step);
            let root = self.correct(guess, stage(next));
            if root.as_ref().is_some_and(|root| root.coarseness > ROUGHLY_RESOLVED)
                && let Some(finer) = self.grid.finer(self.circuit)
            {
                earlier.extend_to(&finer);
                self.use_grid(finer);
                continue;
            }
            let crossed = root.as_ref().and_then(|root| self.at_threshold(root));
            if let Some(root) = root.filter(|_| crossed.is_none()) {
                earlier = std::mem::replace(&mut self.unknowns, root.unknowns);
                (t, last_step, step) = (next, step, (1.5 * step).min(LONGEST_STEP));
                if t == 1.0 {
                    return Ok(None);
                }
                continue;
            }
            // A solution beyond the threshold settles the matter, and only its place is refined.
            let shortest = if crossed.is_some() { 1e-3 } else { 1e-8 };
            step /= 2.0;
            if step < shortest * t.max(1e-60) {
                return Ok(Some((t, crossed.or(self.silenced()).unwrap_or(End::TurningPoint))));
            }
        }
        Err(Error::numerical(format!(
            "the continuation was given up after {} of its way, on a grid of {} points: the state \
             changes too sharply. Lower network.in_degree or the tuned input",
            significant(t, 3),
            self.grid.points()
        )))
    }

    fn at_threshold(&self, root: &Root) -> Option<End> {
        let crosses = |ring: &Vec<Ensemble<f64>>| ring.iter().any(|each| each.distance <= 0.0);
        root.ensembles.iter().position(crosses).map(|a| End::Threshold(self.circuit.cells[a]))
    }

    fn silenced(&self) -> Option<End> {
        let is_silent = |&a: &usize| self.unknowns.ln_mean_rate(a) < (1e-6 * self.means[a]).ln();
        (0..self.circuit.count()).find(is_silent).map(|a| End::Silence(self.circuit.cells[a]))
    }

    /// The state on the first grid that resolves it.
    fn resolve(mut self, stage: Stage) -> Result<State> {
        loop {
            let cause = "Newton's method lost a solution of G12 on a finer grid: the network is on \
                         the very edge of saturation. Change drive_mv slightly";
            let root = self
                .correct(self.unknowns.clone(), stage)
                .ok_or_else(|| Error::numerical(cause))?;
            let state = State::new(self.grid.clone(), root.ensembles, root.coarseness);
            let Some(finer) = self.grid.finer(self.circuit).filter(|_| state.coarseness > RESOLVED)
            else {
                return Ok(state);
            };
            self.unknowns = root.unknowns;
            self.use_grid(finer);
        }
    }
}
