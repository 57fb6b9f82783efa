use crate::run;

#[test]
fn an_equation_comes_with_formula_source_check_and_erratum() {
    let text = run("explain Sadeh-10", "").printed();
    for part in [
        r"v_B = \left(1 - r_B",
        "Eq. (10) of Sadeh",
        "MeanField::mean_potential",
        "Fokker-Planck",
        "corrected.",
        "-3.888",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn the_list_has_every_id_and_an_unknown_one_is_refused() {
    let listing = run("explain", "").printed();
    assert!((1..=63).all(|number| listing.contains(&format!("sadeh-{number} "))));
    run("explain sadeh-64", "").assert_refused(&["sadeh-1 to sadeh-63"]);
}
