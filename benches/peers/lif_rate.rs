//! Our side of `lif_rate.py`: times the batch path of `lif-rate` on one thread.
//!
//! Its arguments are a file of points, with one whole column of raw `f64` after the other, and a
//! file for the rates. It prints the median time of a call in seconds.

use std::error::Error;
use std::time::Instant;

use ringfield::kernels::{self, Column};

const CALLS: usize = 101;

/// The peer too is given the neuron's constants as single numbers.
fn as_column(values: &[f64]) -> Column<'_> {
    if values.iter().all(|&value| value == values[0]) {
        Column::Constant(values[0])
    } else {
        Column::Values(values)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [points_file, rates_file] = &arguments[..] else {
        eprintln!("This benchmark is run by benches/peers/lif_rate.py.");
        return Ok(());
    };
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let kernel = kernels::find("lif-rate")?;
    let points: Vec<f64> =
        std::fs::read(points_file)?.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
    let rows = points.len() / kernel.arguments().len();
    let columns: Vec<Column<'_>> = points.chunks(rows).map(as_column).collect();

    let (mut rates, mut seconds) = (Vec::new(), Vec::new());
    for _ in 0..CALLS {
        let start = Instant::now();
        rates = vec![0.0; rows];
        kernel.evaluate(&columns, &mut rates)?;
        seconds.push(start.elapsed().as_secs_f64());
    }
    seconds.sort_by(f64::total_cmp);
    std::fs::write(rates_file, rates.into_iter().flat_map(f64::to_ne_bytes).collect::<Vec<u8>>())?;
    println!("{}", seconds[CALLS / 2]);
    Ok(())
}
