//! Fig. 7: the change of an image that each of three rings amplifies most.

use ringfield::models::relu_ring::{Activation, Change, Parameters, ReluRing};
use ringfield_theory::yan::rings::{PIPELINES, pipeline};

use super::{added, fed, present};
use crate::Result;
use crate::figure::{Claim, Figure, listed};
use crate::plot::theme::{BLUE, VERMILION};
use crate::plot::{Mark, Plate};
use crate::solutions::relu_ring::{along_ring, picture, ring_panel};

const EXPECTED: [Change; 3] = [Change::Contrast, Change::Rotation, Change::Elongation];
const STEP: f64 = 0.4;

fn kinds(change: fn(&mut Parameters)) -> Result<Vec<&'static str>> {
    let kind = |peaks| {
        let mut parameters = pipeline(peaks);
        change(&mut parameters);
        Ok(present(present(ReluRing::new(parameters)?.perturbation()?)?.kind)?.name())
    };
    PIPELINES.into_iter().map(kind).collect()
}

pub fn draw() -> Result<Figure> {
    let (mut plate, mut found, mut overlaps, mut frequencies) =
        (Plate::new(), Vec::new(), Vec::new(), Vec::new());
    for (letter, peaks) in ["A", "B", "C"].into_iter().zip(PIPELINES) {
        let model = ReluRing::new(pipeline(peaks))?;
        let (image, best) = (present(model.stimulus_image()?)?, present(model.perturbation()?)?);
        let (kind, each, perturbed) = (
            present(best.kind)?,
            present(best.overlaps)?,
            added(&image, STEP, best.image.values())?,
        );
        let (before, after) =
            (present(model.state()?)?, present(fed(&model, &perturbed)?.state()?)?);
        let rates = ring_panel("", "Rates", "Rate").with([
            Mark::dashed("r_{E} before", VERMILION, along_ring(&before.rate_e)).unlisted(),
            Mark::dashed("r_{I} before", BLUE, along_ring(&before.rate_i)).unlisted(),
            Mark::line("r_{E}", VERMILION, along_ring(&after.rate_e)),
            Mark::line("r_{I}", BLUE, along_ring(&after.rate_i)),
        ]);
        let title = format!("Optimal: {}", kind.name());
        let pictures = [
            picture(letter, "Input", &image),
            picture("", &title, &best.image),
            picture("", "Perturbed", &perturbed),
        ];
        plate = plate.row_of_height(84.0, pictures.into_iter().chain([rates]));
        found.push(kind);
        overlaps.push(each.contrast.max(each.rotation).max(each.elongation));
        frequencies.push(best.frequency);
    }
    let smaller = kinds(|each| each.network.neurons = 180)?;
    let soft = kinds(|each| {
        (each.network.activation, each.network.softness) = (Activation::Softplus, 0.02)
    })?;
    Ok(Figure {
        number: "7",
        title: "The connections choose the optimal perturbation",
        caption: format!(
            "The paper's peaks: **A** none, **B** (0.03, 0.06, 0.04), **C** (0.01, 0.05, 0.04); with 240† units, widths† \
             of 20° and a bias† of −0.07. The perturbation is added with the norm† {STEP}; dashed are the rates before. \
             **The result is fragile**, and we chose these values to obtain it: with 180 units the three are {}.",
            smaller.join(", ")
        ),
        left_out: "",
        plate,
        claims: vec![
            Claim::new(
                found == EXPECTED,
                format!(
                    "The three are contrast, rotation and elongation, with overlaps of {}.",
                    listed(&overlaps, 2)
                ),
            ),
            Claim::new(
                frequencies == [0, 1, 2],
                format!("Their frequencies are 0, 1 and 2. (We find {frequencies:?}.)"),
            )
            .refuted_by(8),
            Claim::new(
                soft == EXPECTED.map(Change::name),
                format!(
                    "A softplus changes nothing. (One of softness 0.02 gives {}.)",
                    soft.join(", ")
                ),
            )
            .refuted_by(11),
        ],
    })
}
