//! Checks in exact fractions, on a network of 10 neurons, and against proved enclosures.

use nalgebra::DMatrix;
use rand::Rng;
use ringfield::Result;
use ringfield::models::random_lif::equations::closed_loop_gain;
use ringfield::models::random_lif::matrix::{Connectivity, LinearNetwork};
use ringfield::scalar::{Field, Rational};

use super::Setting;
use super::membrane::rescaling;
use crate::entry::{Comparisons, Further};
use crate::fractions::{Matrix, POINTS, fraction, identity};
use crate::routes::roundings;
use crate::{Comparison, enclosed};

const NEURONS: usize = 10;
const STIMULI: usize = 3;

pub const CHECKS: Further<Setting> = &[
    (&[1, 26], rescaling),
    (&[27], rates),
    (&[31], neuron),
    (&[40, 41], pathways),
    (&[44], uniform_gain),
    (&[57], mixing),
    (&[61], |setting| {
        Ok(vec![enclosed::compare("tuning-length-pdf-nd", &[1.0, scatter(setting), 3.0])?])
    }),
    (&[62], |setting| {
        Ok(vec![enclosed::compare("tuning-length-pdf", &[1.0, 0.0, scatter(setting)])?])
    }),
    (&[63], |setting| {
        Ok(vec![enclosed::compare("tuning-length-pdf", &[1.2, 1.0, scatter(setting)])?])
    }),
];

fn scatter(setting: &Setting) -> f64 {
    setting.point.tuning().first_order.sigma
}

fn neuron(setting: &Setting) -> Comparisons {
    let neuron = setting.parameters.neuron;
    let point = [
        setting.mu_mv,
        setting.sigma_mv,
        neuron.tau_m_ms,
        neuron.t_ref_ms,
        neuron.v_threshold_mv,
        neuron.v_reset_mv,
    ];
    Ok(vec![enclosed::compare("lif-rate", &point)?])
}

/// A sampled W, and `J_s s − v` for a few stimuli.
struct Draw {
    network: LinearNetwork,
    weights: Matrix,
    drive: Matrix,
}

impl Draw {
    fn respond(&self, drive: &Matrix) -> Matrix {
        (Matrix::unit(NEURONS) - &self.weights).solve(drive)
    }
}

/// Four excitatory sources and an inhibitory one give each row of W a norm below ½.
fn draws(setting: &Setting) -> Result<Vec<Draw>> {
    let mut random = setting.random();
    let mut draw = || {
        let [weight, ratio] = [(); 2].map(|()| fraction(&mut random).to_f64() as f32);
        let network = LinearNetwork::new(
            &Connectivity::sample(NEURONS, 0.8, 0.5, random.next_u64())?,
            f64::from(weight) / 32.0,
            8.0 * f64::from(ratio),
        )?;
        let weights = Matrix::new(NEURONS, NEURONS, |row, column| {
            Rational::exact(network.weights()[(row, column)])
        });
        Ok(Draw {
            network,
            weights,
            drive: Matrix::new(NEURONS, STIMULI, |_, _| fraction(&mut random)),
        })
    };
    (0..POINTS / 2).map(|_| draw()).collect()
}

fn rates(setting: &Setting) -> Comparisons {
    let (mut balances, mut found, mut exact) = (Vec::new(), Vec::new(), Vec::new());
    for draw in draws(setting)? {
        let rates = &draw.respond(&Matrix::unit(NEURONS)) * &draw.drive;
        let drive =
            DMatrix::from_fn(NEURONS, STIMULI, |row, column| draw.drive.0[row][column].to_f64());
        found.extend(draw.network.respond(&drive)?.transpose().iter());
        exact.extend(rates.0.iter().flatten().map(Rational::to_f64));
        balances.push((&draw.weights * &rates + &draw.drive, rates));
    }
    Ok(vec![
        identity("these rates satisfy Eq. (26)", balances),
        // The condition number of 1 − W is at most 3.
        Comparison::arrays(
            "the library's rates against those fractions",
            &found,
            &exact,
            roundings(3.0 * NEURONS as f64),
        ),
    ])
}

fn pathways(setting: &Setting) -> Comparisons {
    let averaging =
        Matrix::new(STIMULI, STIMULI, |_, _| Rational::one() / Rational::exact(STIMULI as f64));
    let parts = |all: &Matrix| [all * &averaging, all.clone() - &(all * &averaging)];
    let sides = draws(setting)?.into_iter().map(|draw| {
        (parts(&draw.respond(&draw.drive)), parts(&draw.drive).map(|part| draw.respond(&part)))
    });
    Ok(vec![identity("the parts of the response are the responses to the parts", sides)])
}

fn uniform_gain(setting: &Setting) -> Comparisons {
    let uniform = Matrix::new(NEURONS, 1, |_, _| Rational::one());
    let sides = draws(setting)?.into_iter().map(|draw| {
        let feedback = (&draw.weights * &uniform).0[0][0].clone();
        (draw.respond(&uniform), uniform.times(&closed_loop_gain(feedback)))
    });
    Ok(vec![identity("the gain of a uniform input", sides)])
}

fn mixing(setting: &Setting) -> Comparisons {
    let sides = draws(setting)?.into_iter().map(|draw| {
        let inverse = draw.respond(&Matrix::unit(NEURONS));
        (&draw.weights * &inverse, inverse - &Matrix::unit(NEURONS))
    });
    Ok(vec![identity("W A = A − 1", sides)])
}
