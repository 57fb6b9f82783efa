//! The results as JSON, each computed only if it is wanted.

use serde_json::{Value, json};

use super::{Change, ReluRing};
use crate::Result;
use crate::models::selection::Selection;

pub fn collect(model: &ReluRing, selection: &Selection) -> Result<Value> {
    Ok(Value::from_iter([
        selection.section("spectrum", || model.spectrum()),
        selection.section("phase", || model.phase()),
        selection.fallible_section("state", || model.state())?,
        selection.fallible_section("stability", || model.stability())?,
        selection.fallible_section("jacobian", || jacobian(model, selection))?,
        selection.fallible_section("gabor", || gabor(model, selection))?,
        selection.fallible_section("perturbation", || model.perturbation())?,
        selection.fallible_section("curves", || curves(model, selection))?,
        selection.section("spiking", || model.spiking()),
    ]))
}

fn jacobian(model: &ReluRing, selection: &Selection) -> Result<Option<Value>> {
    let Some(linear) = model.linearisation()? else { return Ok(None) };
    let (modes, wants) =
        (model.parameters.modes(), |key: &str| selection.wants(&format!("jacobian.{key}")));
    let (mut values, mut frequencies, mut gains) = (None, None, None);
    if wants("frequencies") {
        let ranked = model
            .ranked_modes()?
            .map(|ranked| ranked.iter().copied().unzip::<_, _, Vec<_>, Vec<_>>());
        (values, frequencies) = ranked.unzip();
    } else if wants("singular_values") {
        values = linear.singular_values(modes)?;
    }
    if wants("gain") {
        let all = (0..model.parameters.gain_count()).map(|frequency| linear.gain(frequency));
        gains =
            Some(all.collect::<Result<Vec<_>>>()?).filter(|all| all.iter().any(Option::is_some));
    }
    let frequencies = frequencies.filter(|_| !linear.is_silent());
    Ok(Some(json!({"singular_values": values, "frequencies": frequencies, "gain": gains})))
}

fn gabor(model: &ReluRing, selection: &Selection) -> Result<Option<Value>> {
    let Some(masked) = model.masked()? else { return Ok(None) };
    let (modes, patterns) = (model.parameters.modes(), model.parameters.analysis.patterns);
    let singular = masked.singular()?.map(|each| (each.gain, Some(each.frequency)));
    let (values, frequencies): (Vec<_>, Vec<_>) =
        singular.chain(std::iter::repeat((0.0, None))).take(modes).unzip();
    let mut gains = Vec::new();
    if selection.wants("gabor.constrained_gains") {
        gains.extend(
            model.constrained_patterns()?.iter().flat_map(|all| all.iter().map(|each| each.gain)),
        );
        gains.resize(patterns, 0.0);
    }
    Ok(Some(
        json!({"singular_values": values, "frequencies": frequencies, "constrained_gains": gains}),
    ))
}

fn curves(model: &ReluRing, selection: &Selection) -> Result<Option<Value>> {
    let mut curves = serde_json::Map::new();
    for change in Change::ALL
        .into_iter()
        .filter(|change| selection.wants(&format!("curves.{}", change.name())))
    {
        let Some(curve) = model.curve(change)? else { return Ok(None) };
        curves.insert(change.name().to_owned(), json!(curve));
    }
    Ok(Some(curves.into()))
}
