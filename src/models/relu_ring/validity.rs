//! What the parameters of a `relu-ring` model may be.

use super::keys::*;
use super::{Mask, OperatingPoint, Parameters, Spiking, Stimulus, Strength};
use crate::format::shortest;
use crate::input::check_all;
use crate::{Error, ErrorKind, Result};

/// The singular vectors take 8 bytes for each unit and mode.
const MOST_ENTRIES: usize = 50_000_000;
const MOST_NEURONS_FOR_PATTERNS: usize = 10_000;
const MOST_STEPS: usize = 1000;

pub fn check(parameters: &Parameters) -> Result<()> {
    let Parameters { network, couplings, operating_point, gabor, spiking, .. } = parameters;
    NEURONS.check(network.neurons as f64)?;
    SOFTNESS.check(network.softness)?;
    check_all(&TAUS, &network.taus_ms)?;
    for (&[width, peak, area], coupling) in
        COUPLINGS.as_flattened().iter().zip(couplings.as_flattened())
    {
        let Some(coupling) = coupling else { continue };
        width.check(coupling.width_deg)?;
        match coupling.strength {
            Strength::Peak(value) => peak.check(value)?,
            Strength::Area(value) => area.check(value)?,
        };
    }
    match operating_point {
        OperatingPoint::Masks(masks) => check_masks(masks, network.neurons)?,
        OperatingPoint::Input { stimulus, biases } => {
            check_all(&BIASES, biases)?;
            check_stimulus(stimulus, parameters)?;
        }
    }
    if let Some(gabor) = gabor {
        let has_image = matches!(parameters.stimulus(), Some(Stimulus::Image { .. }));
        let size = gabor.size_px.map(|size| size as f64);
        SIZE.check_given_if(size, !has_image, "input.kind is not \"image\"")?;
        check_all(&FILTERS, &[gabor.width_px, gabor.wavelength_px, gabor.aspect, gabor.phase_deg])?;
    }
    check_analysis(parameters)?;
    spiking.iter().try_for_each(check_spiking)
}

fn check_masks(masks: &[Mask; 2], neurons: usize) -> Result<()> {
    for (key, mask) in MASKS.into_iter().zip(masks) {
        if let Mask::Listed(active) = mask
            && active.len() != neurons
        {
            let valid = format!("{neurons} characters 0 or 1, one for each of {}", NEURONS.name);
            return Err(Error::invalid(key, format!("[{} characters]", active.len()), valid));
        }
    }
    Ok(())
}

fn check_stimulus(stimulus: &Stimulus, parameters: &Parameters) -> Result<()> {
    let neurons = parameters.network.neurons;
    let kind = match *stimulus {
        Stimulus::Table(ref tables) => {
            return TABLES.iter().zip(tables).try_for_each(|(key, table)| match table.len() {
                length if length == neurons => key.check_each(table),
                length => Err(Error::invalid(
                    key.name,
                    format!("[a list of {length}]"),
                    format!("a list of {neurons}"),
                )),
            });
        }
        Stimulus::Cosine { contrast, orientation_deg, .. } => {
            return check_all(&[CONTRAST, ORIENTATION], &[contrast, orientation_deg]);
        }
        Stimulus::Gabor { contrast, orientation_deg, elongation } => {
            check_all(
                &[CONTRAST, ORIENTATION, ELONGATION],
                &[contrast, orientation_deg, elongation],
            )?;
            "gabor"
        }
        Stimulus::Image { contrast, .. } => CONTRAST.check(contrast).map(|_| "image")?,
    };
    let message =
        format!("{KIND} = {kind:?} needs the filters of a table [gabor], which is missing");
    parameters.gabor.map(drop).ok_or_else(|| Error::new(ErrorKind::MissingKey, message).about(KIND))
}

fn check_analysis(parameters: &Parameters) -> Result<()> {
    let (analysis, neurons, modes) =
        (&parameters.analysis, parameters.network.neurons, parameters.modes());
    check_all(&[MODES, PATTERNS], &[analysis.modes.min(1 << 40) as f64, analysis.patterns as f64])?;
    STEPS.check_each(&analysis.steps)?;
    let needs_vectors = parameters.gabor.is_some()
        || parameters.operating_point != OperatingPoint::Masks([Mask::All, Mask::All]);
    if needs_vectors && modes * neurons > MOST_ENTRIES {
        let valid = format!("at most {} for {neurons} neurons", MOST_ENTRIES / neurons);
        return Err(Error::invalid(MODES.name, analysis.modes, valid));
    }
    if analysis.patterns > modes {
        let valid = format!("at most {modes}, the lesser of {} and {}", MODES.name, NEURONS.name);
        return Err(Error::invalid(PATTERNS.name, analysis.patterns, valid));
    }
    if analysis.patterns > 0 && neurons > MOST_NEURONS_FOR_PATTERNS {
        let valid = format!("0 for more than {MOST_NEURONS_FOR_PATTERNS} neurons");
        return Err(Error::invalid(PATTERNS.name, analysis.patterns, valid));
    }
    if analysis.steps.len() > MOST_STEPS {
        let length = format!("[a list of {}]", analysis.steps.len());
        return Err(Error::invalid(STEPS.name, length, format!("a list of at most {MOST_STEPS}")));
    }
    Ok(())
}

fn check_spiking(spiking: &Spiking) -> Result<()> {
    check_all(
        &[DRIVE, SPIKING_WIDTH, FLOOR, REFRACTORY],
        &[spiking.drive_ns, spiking.width_deg, spiking.floor, spiking.refractory_ms],
    )?;
    check_all(CONDUCTANCES.as_flattened(), spiking.couplings_ns.as_flattened())?;
    QUANTUM.check_each(spiking.quantum_ns.as_slice())?;
    MODULATION.check_each(spiking.modulation_ns.as_slice())?;
    match spiking.modulation_ns.filter(|&amplitude| amplitude > spiking.drive_ns) {
        Some(amplitude) => {
            let valid = format!("at most {} = {}", DRIVE.name, shortest(spiking.drive_ns));
            Err(Error::invalid(MODULATION.name, shortest(amplitude), valid))
        }
        None => Ok(()),
    }
}
