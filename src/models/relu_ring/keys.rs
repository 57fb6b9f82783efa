//! The keys of a `relu-ring` model file, and how they are read.

use super::{
    Activation, Analysis, Coupling, Gabor, Image, Mask, Network, OperatingPoint, Parameters,
    Spiking, Stimulus, Strength,
};
use crate::input::{Document, Key, both};
use crate::kernels::ring;
use crate::{Error, ErrorKind, Range, Result};

pub const NEURONS: Key = Key::new("network.neurons", ring::NEURONS);
const ACTIVATION: &str = "network.activation";
pub const SOFTNESS: Key = Key::new("network.softness", Range::SCALE);
pub const TAUS: [Key; 2] =
    [Key::new("network.tau_e_ms", Range::SCALE), Key::new("network.tau_i_ms", Range::SCALE)];

macro_rules! coupling {
    ($pair:literal) => {
        [
            Key::new(concat!("coupling.", $pair, ".width_deg"), Range::SCALE),
            Key::new(concat!("coupling.", $pair, ".peak"), Range::MAGNITUDE),
            Key::new(concat!("coupling.", $pair, ".area"), Range::MAGNITUDE),
        ]
    };
}

pub const COUPLINGS: [[[Key; 3]; 2]; 2] =
    [[coupling!("ee"), coupling!("ei")], [coupling!("ie"), coupling!("ii")]];
pub const MASKS: [&str; 2] = ["mask.e", "mask.i"];

pub const KIND: &str = "input.kind";
const FILE: &str = "input.file";
pub const BIASES: [Key; 2] =
    [Key::new("input.bias_e", Range::SIGNED), Key::new("input.bias_i", Range::SIGNED)];
pub const TABLES: [Key; 2] =
    [Key::new("input.e", Range::SIGNED), Key::new("input.i", Range::SIGNED)];
pub const CONTRAST: Key = Key::new("input.contrast", Range::SIGNED);
pub const ORIENTATION: Key = Key::new("input.orientation_deg", Range::FINITE);
const FREQUENCY: Key = Key::new("input.frequency", Range::integers(0.0, 1e15));
pub const ELONGATION: Key = Key::new("input.elongation", Range::SCALE);
/// Each kind of input, with the keys that it takes beside the biases.
const KINDS: [(&str, &[&str]); 4] = [
    ("table", &[TABLES[0].name, TABLES[1].name]),
    ("cosine", &[CONTRAST.name, ORIENTATION.name, FREQUENCY.name]),
    ("gabor", &[CONTRAST.name, ORIENTATION.name, ELONGATION.name]),
    ("image", &[CONTRAST.name, FILE]),
];

pub const SIZE: Key = Key::new("gabor.size_px", Range::integers(2.0, 2048.0));
pub const FILTERS: [Key; 4] = [
    Key::new("gabor.width_px", Range::SCALE),
    Key::new("gabor.wavelength_px", Range::SCALE),
    Key::new("gabor.aspect", Range::SCALE),
    Key::new("gabor.phase_deg", Range::FINITE),
];

pub const MODES: Key = Key::new("analysis.modes", Range::integers(1.0, 1e15));
pub const PATTERNS: Key = Key::new("analysis.patterns", Range::integers(0.0, 100.0));
pub const STEPS: Key = Key::new("analysis.steps", Range::above(-1.0, 1e6));

pub const DRIVE: Key = Key::new("spiking.drive_ns", Range::SCALE);
pub const MODULATION: Key = Key::new("spiking.modulation_ns", Range::MAGNITUDE);
pub const QUANTUM: Key = Key::new("spiking.quantum_ns", Range::SCALE);
pub const CONDUCTANCES: [[Key; 2]; 2] = [
    [Key::new("spiking.ee_ns", Range::MAGNITUDE), Key::new("spiking.ei_ns", Range::MAGNITUDE)],
    [Key::new("spiking.ie_ns", Range::MAGNITUDE), Key::new("spiking.ii_ns", Range::MAGNITUDE)],
];
pub const SPIKING_WIDTH: Key = Key::new("spiking.width_deg", Range::SCALE);
pub const FLOOR: Key = Key::new("spiking.floor", Range::FRACTION);
pub const REFRACTORY: Key = Key::new("spiking.refractory_ms", Range::MAGNITUDE);

fn known_keys() -> Vec<&'static str> {
    let numbers = [
        &[NEURONS, SOFTNESS, SIZE, MODES, PATTERNS, STEPS][..],
        &[DRIVE, MODULATION, QUANTUM, SPIKING_WIDTH, FLOOR, REFRACTORY],
        &TAUS,
        &BIASES,
        &FILTERS,
        COUPLINGS.as_flattened().as_flattened(),
        CONDUCTANCES.as_flattened(),
    ];
    let inputs = KINDS.iter().flat_map(|(_, keys)| keys.iter().copied());
    let words = ["model", ACTIVATION, KIND, MASKS[0], MASKS[1]];
    numbers.concat().iter().map(|key| key.name).chain(words).chain(inputs).collect()
}

pub fn read(document: &Document) -> Result<Parameters> {
    document.reject_unknown_keys(&known_keys())?;
    let default = Parameters::new(document.number(NEURONS)? as usize);
    let activations = [
        ("relu", Activation::Relu),
        ("softplus", Activation::Softplus),
        ("sigmoid", Activation::Sigmoid),
    ];
    let network = Network {
        activation: document.optional_choice(ACTIVATION, &activations)?.unwrap_or(Activation::Relu),
        softness: document.number_or(SOFTNESS, default.network.softness)?,
        taus_ms: both([0, 1], |k| document.number_or(TAUS[k], default.network.taus_ms[k]))?,
        ..default.network
    };
    let operating_point = match (document.has("mask"), document.has("input")) {
        (true, true) => {
            let message = "[mask] and [input] are both given: the input decides which units are \
                           active, so keep one";
            return Err(Error::new(ErrorKind::InvalidValue, message).about("mask"));
        }
        (_, true) => OperatingPoint::Input {
            stimulus: read_stimulus(document, network.neurons)?,
            biases: both(BIASES, |key| document.number_or(key, 0.0))?,
        },
        _ => OperatingPoint::Masks(both(MASKS, |key| read_mask(document, key))?),
    };
    let steps = document.has(STEPS.name).then(|| document.list(STEPS));
    Ok(Parameters {
        network,
        couplings: both(COUPLINGS, |row| both(row, |keys| read_coupling(document, keys)))?,
        operating_point,
        gabor: document.has("gabor").then(|| read_gabor(document)).transpose()?,
        analysis: Analysis {
            modes: document.number_or(MODES, default.analysis.modes as f64)? as usize,
            patterns: document.number_or(PATTERNS, 0.0)? as usize,
            steps: steps.transpose()?.unwrap_or_default(),
        },
        spiking: document.has("spiking").then(|| read_spiking(document)).transpose()?,
    })
}

fn read_coupling(document: &Document, [width, peak, area]: [Key; 3]) -> Result<Option<Coupling>> {
    let table = width.name.trim_end_matches(".width_deg");
    let strength = match (document.optional_number(peak)?, document.optional_number(area)?) {
        _ if !document.has(table) => return Ok(None),
        (Some(peak), None) => Strength::Peak(peak),
        (None, Some(area)) => Strength::Area(area),
        (given, _) => {
            let (kind, fault) = match given {
                Some(_) => (ErrorKind::InvalidValue, "given: keep one"),
                None => (ErrorKind::MissingKey, "missing: give one"),
            };
            let message = format!("{} and {} are both {fault}", peak.name, area.name);
            return Err(Error::new(kind, message).about(table));
        }
    };
    Ok(Some(Coupling { strength, width_deg: document.number(width)? }))
}

fn read_mask(document: &Document, key: &str) -> Result<Mask> {
    const VALID: &str = "\"all\", \"half\", \"alternating\", or a 0 or 1 for each unit, in quotes";
    let Some(text) = document.optional_text(key, VALID)? else { return Ok(Mask::All) };
    Ok(match text.trim().to_lowercase().as_str() {
        "all" => Mask::All,
        "half" => Mask::Half,
        "alternating" => Mask::Alternating,
        digits if digits.bytes().all(|byte| matches!(byte, b'0' | b'1')) => {
            Mask::Listed(digits.bytes().map(|byte| byte == b'1').collect())
        }
        _ => {
            let start: String = text.chars().take(40).collect();
            return Err(Error::invalid(key, format!("{start:?}"), VALID));
        }
    })
}

fn read_stimulus(document: &Document, neurons: usize) -> Result<Stimulus> {
    let (kind, own_keys) = document.choice(KIND, &KINDS.map(|kind| (kind.0, kind)))?;
    let mut all_keys = KINDS.iter().flat_map(|(_, keys)| keys.iter());
    if let Some(key) = all_keys.find(|key| document.has(key) && !own_keys.contains(key)) {
        let message = format!(
            "{key} does not go with {KIND} = {kind:?}, which takes {}",
            own_keys.join(", ")
        );
        return Err(Error::new(ErrorKind::UnknownKey, message).about(key));
    }
    let (contrast, orientation_deg) =
        (document.number_or(CONTRAST, 1.0)?, document.number_or(ORIENTATION, 90.0)?);
    Ok(match kind {
        "table" => {
            let to_i = document.has(TABLES[1].name).then(|| document.array(TABLES[1], &[neurons]));
            let to_e = document.array(TABLES[0], &[neurons])?;
            Stimulus::Table([to_e, to_i.transpose()?.unwrap_or_else(|| vec![0.0; neurons])])
        }
        "cosine" => Stimulus::Cosine {
            contrast,
            orientation_deg,
            frequency: document.number_or(FREQUENCY, 1.0)? as u64,
        },
        "gabor" => Stimulus::Gabor {
            contrast,
            orientation_deg,
            elongation: document.number_or(ELONGATION, 1.0)?,
        },
        _ => {
            let image = Image::open(&document.path(FILE)?).map_err(|error| {
                Error::new(error.kind(), format!("{FILE}: {error}")).about(FILE)
            })?;
            Stimulus::Image { contrast, image }
        }
    })
}

fn read_gabor(document: &Document) -> Result<Gabor> {
    let [width, wavelength, aspect, phase] = FILTERS;
    Ok(Gabor {
        size_px: document.optional_number(SIZE)?.map(|size| size as usize),
        width_px: document.number(width)?,
        wavelength_px: document.number(wavelength)?,
        aspect: document.number_or(aspect, 1.0)?,
        phase_deg: document.number_or(phase, 0.0)?,
    })
}

fn read_spiking(document: &Document) -> Result<Spiking> {
    Ok(Spiking {
        drive_ns: document.number(DRIVE)?,
        modulation_ns: document.optional_number(MODULATION)?,
        quantum_ns: document.optional_number(QUANTUM)?,
        couplings_ns: both(CONDUCTANCES, |row| both(row, |key| document.number_or(key, 0.0)))?,
        width_deg: document.number(SPIKING_WIDTH)?,
        floor: document.number_or(FLOOR, 0.0)?,
        refractory_ms: document.number_or(REFRACTORY, 0.0)?,
    })
}
