//! The checks of the catalogue, at random parameters.

use proptest::prelude::*;
use ringfield_theory::{Status, sadeh};

use crate::strategies::{cases, network};

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 20, ..cases(40) })]

    #[test]
    fn every_equation_of_sadeh_holds_in_other_networks(
        parameters in network(1.0..3.0, 1.05..3.0),
        seed: u64,
    ) {
        let checked = sadeh::check_at(parameters, 400, seed)?;
        prop_assert!(checked.iter().map(|each| each.equation.number).eq(1..=63));
        let failed = checked.iter().filter(|each| each.status == Status::Failed);
        let failed: Vec<_> =
            failed.map(|each| (&each.equation.id, &each.comparisons, &each.remark)).collect();
        prop_assert!(failed.is_empty(), "{failed:?}");
    }
}
