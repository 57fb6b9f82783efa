//! The frequency response of the ring with all units active, and the shape of that curve.

use std::f64::consts::PI;

use super::equations::{Mode, continuum_transform};
use super::lateral::Lateral;
use super::{Coupling, Parameters, Phase, Region, Shape, Spectrum};
use crate::kernels::ring::{PERIOD, critical_loop};
use crate::models::ties::clear_difference;

/// The area and the width of each kernel. One that is absent has the area 0.
fn gaussians(parameters: &Parameters) -> [[[f64; 2]; 2]; 2] {
    let gaussian =
        |each: Coupling| [each.peak_and_area(parameters.network.neurons)[1], each.width_deg];
    parameters.couplings.map(|row| row.map(|coupling| coupling.map_or([0.0, 1.0], gaussian)))
}

pub fn spectrum(parameters: &Parameters, lateral: &Lateral) -> Spectrum {
    let (frequencies, gaussians) = (0..=lateral.neurons / 2, gaussians(parameters));
    let continuum = |frequency: usize| {
        let transform =
            |[area, width]: [f64; 2]| continuum_transform(area, width, frequency as f64);
        Mode::new(gaussians.map(|row| row.map(transform)))
    };
    // Adding zero turns −0 into 0.
    let curve = |mode: &dyn Fn(usize) -> Mode<f64>, inputs: [f64; 2]| {
        frequencies.clone().map(|frequency| mode(frequency).response(inputs)[0] + 0.0).collect()
    };
    Spectrum {
        gain: curve(&|frequency| lateral.mode(frequency), [1.0, 0.0]),
        gain_from_i: curve(&|frequency| lateral.mode(frequency), [0.0, 1.0]),
        gain_continuum: curve(&continuum, [1.0, 0.0]),
    }
}

/// a, b and ρ of `h₀ = 1 − a x + b x^ρ`, where x runs from 1 at ξ = 0 towards 0.
pub fn coordinates(parameters: &Parameters) -> [f64; 3] {
    let [[[a, own], [ei, back]], [[ie, forth], _]] = gaussians(parameters);
    let (loop_variance, variance) = (back * back + forth * forth, own * own);
    let is_single =
        a == 0.0 || ei * ie == 0.0 || clear_difference([loop_variance, variance]) == 0.0;
    [a, ei * ie, if is_single { 1.0 } else { loop_variance / variance }]
}

pub fn classify(parameters: &Parameters) -> Option<Phase> {
    let [[[_, width], _], [_, [ii, _]]] = gaussians(parameters);
    if ii > 0.0 {
        return None;
    }
    let [a, b, ratio] = coordinates(parameters);
    let exceeds = |left: f64, right: f64| clear_difference([left, right]) > 0.0;
    let (shape, region) = if !exceeds(1.0, a) && !exceeds(b, critical_loop(a, ratio).min(f64::MAX))
    {
        (Shape::Unstable, Some(Region::Unstable))
    } else if ratio == 1.0 && !exceeds(a, b) && !exceeds(b, a) {
        (Shape::Flat, None)
    } else if ratio >= 1.0 && !exceeds(ratio * b, a) {
        (Shape::LowPass, Some(Region::One))
    } else if ratio > 1.0 {
        (Shape::BandPass, Some(if exceeds(a, b) { Region::Two } else { Region::Three }))
    } else if exceeds(a, ratio * b) {
        (Shape::BandStop, None)
    } else {
        (Shape::HighPass, Some(Region::Three))
    };
    let ln_x = matches!(shape, Shape::BandPass | Shape::BandStop)
        .then(|| (a / (ratio * b)).ln() / (ratio - 1.0));
    Some(Phase {
        shape,
        region,
        extremum_frequency: ln_x.map(|ln_x| PERIOD / (PI * width) * (-ln_x / 2.0).sqrt()),
        extremum_gain: ln_x.map(|ln_x| 1.0 / (1.0 - a * (1.0 - 1.0 / ratio) * ln_x.exp())),
    })
}
