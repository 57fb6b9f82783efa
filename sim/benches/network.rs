//! Our side of `benches/peers/network.py`: one run of Sadeh's network on one thread, as JSON.

use std::time::Instant;

use ringfield::models::random_lif::Parameters;
use ringfield_sim::lif::TunedNetwork;
use ringfield_sim::{Protocol, Watch};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let (parameters, start) = (Parameters::paper(), Instant::now());
    let network = TunedNetwork::new(&parameters, 1);
    let (build_s, start) = (start.elapsed().as_secs_f64(), Instant::now());
    let activity = network.run(&parameters, 90.0, &Protocol::new(0.15, 2.0, 1), Watch::none())?;
    let (run_s, rates) = (start.elapsed().as_secs_f64(), activity.rates_hz());
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak_kb =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    println!(
        r#"{{"build_s": {build_s}, "run_s": {run_s}, "simulated_s": {}, "rate_hz": {}, "peak_kb": {}}}"#,
        activity.simulated_s,
        rates.iter().sum::<f64>() / rates.len() as f64,
        peak_kb.unwrap_or("null")
    );
    Ok(())
}
