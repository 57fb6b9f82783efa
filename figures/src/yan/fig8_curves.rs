//! Fig. 8: the response to finite changes of the image.

use ringfield::models::relu_ring::{Change, ReluRing};
use ringfield_theory::yan::rings::{PIPELINES, pipeline};

use super::{added, distance, fed, noise, present, shown};
use crate::Result;
use crate::figure::{Claim, Figure, listed};
use crate::plot::theme::GREY;
use crate::plot::{Mark, Panel, Plate};
use crate::solutions::relu_ring::{change_curves, change_panel, picture};

const STEPS: [f64; 8] = [0.02, 0.1, 0.25, 0.45, 0.7, 1.0, 1.5, 2.0];

/// The panel; the first slopes for contrast, elongation and noise; and the last for elongation.
fn survey(letter: &'static str, title: &str, peaks: [f64; 3]) -> Result<(Panel, [f64; 3], f64)> {
    let mut parameters = pipeline(peaks);
    parameters.analysis.steps = STEPS.into();
    let model = ReluRing::new(parameters)?;
    let (image, state) = (present(model.stimulus_image()?)?, present(model.state()?)?);
    let noisy = |size: f64| {
        let after = fed(&model, &added(&image, size, &noise(image.values().len(), 8))?)?.state()?;
        Ok((size, distance(&present(after)?.rate_e, &state.rate_e)))
    };
    let noise = [0.0, 0.2, 0.4, 0.6, 0.8].map(noisy).into_iter().collect::<Result<Vec<_>>>()?;
    let slope = |change, step: usize| -> Result<f64> {
        let curve = present(model.curve(change)?)?;
        Ok(present(curve.delta_r[step])? / curve.delta_g[step])
    };
    let first = [
        slope(Change::Contrast, 0)?,
        slope(Change::Elongation, 0)?,
        present(model.perturbation()?)?.noise_gain,
    ];
    let panel = change_panel(letter, title)
        .with(change_curves(&model)?)
        .with([Mark::line("noise", GREY, noise)]);
    Ok((
        panel.cropped([0.0, 0.7], [0.0, 0.75 * first[0].max(first[1])]),
        first,
        slope(Change::Elongation, 5)?,
    ))
}

pub fn draw() -> Result<Figure> {
    let (free, uncoupled, _) = survey("A", "No coupling", PIPELINES[0])?;
    let (full, coupled, late) = survey("B", "Coupled as in Fig. 7C", PIPELINES[2])?;
    let (mut pictures, mut kinds) = (Vec::new(), Vec::new());
    for elongation in [1.0, 1.5] {
        let model = shown(&pipeline(PIPELINES[2]), 90.0, elongation)?;
        let best = present(model.perturbation()?)?;
        kinds.push(present(best.kind)?);
        pictures.push(picture(
            "",
            &format!("B, elongated {elongation}×"),
            &present(model.stimulus_image()?)?,
        ));
        pictures.push(picture(
            "",
            &format!("Optimal: {}", present(best.kind)?.name()),
            &best.image,
        ));
    }
    Ok(Figure {
        number: "8",
        title: "Structured changes beat noise",
        caption: "The rings† of Fig. 7A and C, each point from a new steady state. The paper does not show rotation. Below: two inputs to the second ring, with their optimal perturbations.".into(),
        left_out: "",
        plate: Plate::new().row([free, full]).row_of_height(84.0, pictures),
        claims: vec![
            Claim::new(
                uncoupled[0] > uncoupled[1] && uncoupled[1] > 10.0 * uncoupled[2],
                format!("Without coupling, contrast leads: the slopes for contrast, elongation and noise are {}.", listed(&uncoupled, 2)),
            ),
            Claim::new(
                coupled[1] > coupled[0] && coupled[0] > 10.0 * coupled[2],
                format!("With it, elongation beats contrast at first: they are {}.", listed(&coupled, 3)),
            ),
            Claim::new(
                late < coupled[0] && kinds == [Change::Elongation, Change::Rotation],
                format!("Its gain has fallen to {late:.2} at twice the length, and for an elongated input the optimal perturbation is a rotation."),
            ),
        ],
    })
}
