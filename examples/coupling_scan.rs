//! How recurrence sharpens tuning: `cargo run --release --example coupling_scan`.

use ringfield::models::random_lif::{Noise, Parameters, RandomLif};

fn main() -> ringfield::Result<()> {
    let mut parameters = Parameters::paper();
    parameters.synapse.noise = Noise::Shifted;
    println!("epsp_mv,rate_hz,osi");
    for epsp_mv in [0.0, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0] {
        parameters.network.epsp_mv = epsp_mv;
        let solution = RandomLif::new(parameters)?.solve()?;
        // A silent network has no OSI.
        let osi = solution.curve.osi.map_or(String::new(), |osi| format!("{osi:.3}"));
        println!("{epsp_mv},{:.2},{osi}", solution.baseline.rate_hz);
    }
    Ok(())
}
