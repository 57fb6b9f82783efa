//! The keys of a `spatial-balance` model file: how they are read, and what they may be.

use super::parameters::SHAPES;
use super::{Domain, Gaussian, Network, Neuron, Parameters, Profiles, Shape, Spread, Tabulated};
use crate::format::{shortest, significant};
use crate::input::{Document, Key, both, check_all};
use crate::{Error, ErrorKind, Range, Result};

const PROBABILITY: Range = Range::closed(1e-20, 1.0);

const SHAPE: &str = "domain.shape";
const NEURONS: Key = Key::new("network.neurons", Range::integers(2.0, 1e15));
const FRACTION: Key = Key::new("network.excitatory_fraction", Range::OPEN_FRACTION);
const WEIGHTS: [[Key; 2]; 2] = [
    [Key::new("network.weight_ee", Range::SCALE), Key::new("network.weight_ei", Range::SCALE)],
    [Key::new("network.weight_ie", Range::SCALE), Key::new("network.weight_ii", Range::SCALE)],
];
const PROBABILITIES: [[Key; 2]; 2] = [
    [
        Key::new("network.probability_ee", PROBABILITY),
        Key::new("network.probability_ei", PROBABILITY),
    ],
    [
        Key::new("network.probability_ie", PROBABILITY),
        Key::new("network.probability_ii", PROBABILITY),
    ],
];
const DRIVES: [Key; 2] = [
    Key::new("network.drive_e_per_ms", Range::MAGNITUDE),
    Key::new("network.drive_i_per_ms", Range::MAGNITUDE),
];
const GAIN: Key = Key::new("network.gain", Range::SCALE);
/// The width and the covariance of excitation, inhibition and input.
const SPREADS: [[Key; 2]; 3] = [
    [Key::new("gaussian.width_e", Range::SCALE), Key::new("gaussian.covariance_e", Range::SIGNED)],
    [Key::new("gaussian.width_i", Range::SCALE), Key::new("gaussian.covariance_i", Range::SIGNED)],
    [
        Key::new("gaussian.width_input", Range::SCALE),
        Key::new("gaussian.covariance_input", Range::SIGNED),
    ],
];
const CENTER: Key = Key::new("gaussian.center", Range::FINITE);
const TUNED: Key = Key::new("gaussian.tuned_fraction", Range::FRACTION);
const KERNELS: [[Key; 2]; 2] = [
    [
        Key::new("tabulated.kernel_ee", Range::MAGNITUDE),
        Key::new("tabulated.kernel_ei", Range::MAGNITUDE),
    ],
    [
        Key::new("tabulated.kernel_ie", Range::MAGNITUDE),
        Key::new("tabulated.kernel_ii", Range::MAGNITUDE),
    ],
];
const INPUTS: [Key; 2] =
    [Key::new("tabulated.input_e", Range::SIGNED), Key::new("tabulated.input_i", Range::SIGNED)];
const REGULARIZATION: Key = Key::new("tabulated.regularization", Range::SCALE);
const TAU_M: Key = Key::new("neuron.tau_m_ms", Range::SCALE);
const BARRIER: Key = Key::new("neuron.v_barrier", Range::NON_POSITIVE);

/// A million points in all; on the interval, as many entries in each block of the dense matrix.
const fn points(shape: Shape) -> Key {
    let most = match shape {
        Shape::Ring | Shape::Line => 1e6,
        Shape::Torus | Shape::Plane | Shape::Interval => 1024.0,
    };
    Key::new("domain.points", Range::integers(2.0, most))
}

fn known_keys() -> Vec<&'static str> {
    let single = [
        points(Shape::Ring),
        NEURONS,
        FRACTION,
        GAIN,
        CENTER,
        TUNED,
        REGULARIZATION,
        TAU_M,
        BARRIER,
    ];
    let pairs = [&WEIGHTS[..], &PROBABILITIES, &SPREADS, &KERNELS, &[DRIVES, INPUTS]].concat();
    single.iter().chain(pairs.as_flattened()).map(|key| key.name).chain(["model", SHAPE]).collect()
}

fn refuse(key: &str, message: String) -> Error {
    Error::new(ErrorKind::InvalidValue, message).about(key)
}

/// The lengths of a kernel's table.
fn kernel_shape(Domain { shape, points }: Domain) -> Result<Vec<usize>> {
    match shape {
        Shape::Ring => Ok(vec![points]),
        Shape::Interval => Ok(vec![points, points]),
        _ => Err(Error::invalid(
            SHAPE,
            format!("{:?}", shape.name()),
            "\"ring\" or \"interval\" for [tabulated]",
        )),
    }
}

pub(super) fn read(document: &Document) -> Result<Parameters> {
    document.reject_unknown_keys(&known_keys())?;
    let (shape, number) = (document.choice(SHAPE, &SHAPES)?, |key| document.number(key));
    let domain = Domain { shape, points: number(points(shape))? as usize };
    let network = Network {
        neurons: document.optional_number(NEURONS)?.map(|count| count as u64),
        excitatory_fraction: number(FRACTION)?,
        weights: both(WEIGHTS, |row| both(row, number))?,
        probabilities: both(PROBABILITIES, |row| both(row, number))?,
        drives_per_ms: both(DRIVES, number)?,
        gain: document.number_or(GAIN, 1.0)?,
    };
    let profiles = match (document.has("gaussian"), document.has("tabulated")) {
        (true, false) => Profiles::Gaussian(read_gaussian(document, shape)?),
        (false, true) => {
            let lengths = kernel_shape(domain)?;
            let kernels = both(KERNELS, |row| both(row, |key| document.array(key, &lengths)))?;
            let inputs = both(INPUTS, |key| document.array(key, &[domain.points]))?;
            Profiles::Tabulated(Tabulated::new(kernels, inputs, number(REGULARIZATION)?))
        }
        (true, true) => {
            return Err(refuse(
                "tabulated",
                "[gaussian] and [tabulated] are both given: keep one".into(),
            ));
        }
        (false, false) => {
            return Err(Error::new(
                ErrorKind::MissingKey,
                "a table [gaussian] or [tabulated] is missing",
            )
            .about("gaussian"));
        }
    };
    let neuron = document.has("neuron").then(|| both([TAU_M, BARRIER], number)).transpose()?;
    Ok(Parameters {
        domain,
        network,
        profiles,
        neuron: neuron.map(|[tau_m_ms, v_barrier]| Neuron { tau_m_ms, v_barrier }),
    })
}

fn read_gaussian(document: &Document, shape: Shape) -> Result<Gaussian> {
    let spread = |[width, covariance]: [Key; 2]| {
        if !document.has(covariance.name) {
            return document.number(width).map(Spread::Width);
        }
        if document.has(width.name) {
            return Err(refuse(
                covariance.name,
                format!("{} and {} are both given: keep one", width.name, covariance.name),
            ));
        }
        document
            .array(covariance, &[2, 2])
            .map(|entries| Spread::Covariance([[entries[0], entries[1]], [entries[2], entries[3]]]))
    };
    let (projections, input) = (both([SPREADS[0], SPREADS[1]], spread)?, spread(SPREADS[2])?);
    let center = document.array(CENTER, if shape.is_planar() { &[2] } else { &[] })?;
    Ok(Gaussian {
        projections,
        input,
        center: [center[0], center[center.len() - 1]],
        tuned_fraction: document.number(TUNED)?,
    })
}

pub(super) fn check(Parameters { domain, network, profiles, neuron }: &Parameters) -> Result<()> {
    check_all(
        &[points(domain.shape), FRACTION, GAIN],
        &[domain.points as f64, network.excitatory_fraction, network.gain],
    )?;
    check_all(&[NEURONS], network.neurons.map(|count| count as f64).as_slice())?;
    check_all(WEIGHTS.as_flattened(), network.weights.as_flattened())?;
    check_all(PROBABILITIES.as_flattened(), network.probabilities.as_flattened())?;
    check_all(&DRIVES, &network.drives_per_ms)?;
    neuron.iter().try_for_each(|neuron| {
        check_all(&[TAU_M, BARRIER], &[neuron.tau_m_ms, neuron.v_barrier])
    })?;
    match profiles {
        Profiles::Tabulated(tables) => check_tables(tables, *domain),
        Profiles::Gaussian(Gaussian { projections, input, center, tuned_fraction }) => {
            check_all(&[CENTER, CENTER, TUNED], &[center[0], center[1], *tuned_fraction])?;
            let is_on_grid = network.neurons.is_some() && !domain.shape.is_unbounded();
            let mut spreads = SPREADS.into_iter().zip([projections[0], projections[1], *input]);
            spreads.try_for_each(|(keys, spread)| check_spread(keys, spread, *domain, is_on_grid))
        }
    }
}

fn check_spread(
    [width_key, covariance_key]: [Key; 2],
    spread: Spread,
    domain: Domain,
    is_on_grid: bool,
) -> Result<()> {
    let (name, width) = match spread {
        Spread::Width(width) => (width_key.name, width_key.check(width)?),
        Spread::Covariance(entries @ [[_, xy], [yx, _]]) => {
            check_all(&[covariance_key; 4], entries.as_flattened())?;
            let invalid =
                |valid: &str| Error::invalid(covariance_key.name, format!("{entries:?}"), valid);
            if !domain.shape.is_planar() {
                return Err(invalid(&format!(
                    "replaced by {} on a {}",
                    width_key.name,
                    domain.shape.name()
                )));
            }
            let [least, _] = spread.covariance().eigenvalues();
            if xy != yx || !Range::SCALE.contains(least.sqrt()) {
                return Err(invalid("symmetric and positive definite"));
            }
            (covariance_key.name, least.sqrt())
        }
    };
    // At two points a width, the first alias of a Gaussian's mean is e⁻⁷⁹.
    if is_on_grid && width * (domain.points as f64) < 2.0 {
        let valid = format!(
            "at least {} to resolve the width {} of {name}",
            shortest((2.0 / width).ceil()),
            significant(width, 4)
        );
        return Err(Error::invalid(points(domain.shape).name, domain.points, valid));
    }
    Ok(())
}

fn check_tables(tables: &Tabulated, domain: Domain) -> Result<()> {
    let check = |key: Key, values: &[f64], length: usize| {
        if values.len() != length {
            return Err(Error::invalid(
                key.name,
                format!("[a list of {}]", values.len()),
                format!("{length} numbers"),
            ));
        }
        key.check_each(values)
    };
    let length = kernel_shape(domain)?.iter().product();
    for (&key, kernel) in KERNELS.as_flattened().iter().zip(tables.kernels.as_flattened()) {
        check(key, kernel, length)?;
        if !kernel.iter().any(|&value| Range::SCALE.contains(value)) {
            return Err(refuse(
                key.name,
                format!("{} is 0 everywhere: some entry must be at least 1e-20", key.name),
            ));
        }
    }
    INPUTS
        .iter()
        .zip(&tables.inputs)
        .try_for_each(|(&key, input)| check(key, input, domain.points))?;
    REGULARIZATION.check(tables.regularization).map(drop)
}
