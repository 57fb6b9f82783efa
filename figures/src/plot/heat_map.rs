//! A field on a square grid, shown in colour.

use super::Axis;
use super::canvas::{Align, Canvas, Type};
use super::paint::Viewport;
use super::theme::{INK, SMALL_SIZE, heat};
use crate::Result;

/// A finer grid is thinned to this many cells a side, each about a point wide.
const MOST_CELLS: usize = 128;
const BAR_WIDTH: f64 = 4.0;
const BAR_STEPS: u32 = 64;

pub struct HeatMap {
    side: usize,
    /// At `(i/side, k/side)`, with k running fastest.
    values: Vec<f64>,
}

impl HeatMap {
    pub fn new(values: &[f64]) -> Self {
        Self { side: values.len().isqrt(), values: values.to_vec() }
    }

    fn stride(&self) -> usize {
        self.side.div_ceil(MOST_CELLS)
    }

    /// x, y and the value of each cell that is drawn.
    pub(super) fn cells(&self) -> impl Iterator<Item = [f64; 3]> {
        let (steps, side) = ((0..self.side).step_by(self.stride()), self.side as f64);
        steps.clone().flat_map(move |i| {
            steps
                .clone()
                .map(move |k| [i as f64 / side, k as f64 / side, self.values[i * self.side + k]])
        })
    }

    pub(super) fn paint(&self, canvas: &Canvas<'_>, viewport: &Viewport<'_>) -> Result<()> {
        let (least, most) = self
            .values
            .iter()
            .fold((0.0_f64, 0.0_f64), |(least, most), &value| (least.min(value), most.max(value)));
        let axis = Axis::linear("").between(least, most);
        let (scale, &Viewport { left, top, width, height, .. }) =
            (axis.fit(std::iter::empty()), viewport);
        let fill = |[x0, x1]: [f64; 2], [y0, y1]: [f64; 2], share| {
            canvas.polygon(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)], heat(share), 1.0)
        };
        // Each cell reaches under the next, or a viewer's antialiasing would show a seam.
        let cell = self.stride() as f64 / self.side as f64;
        let extent = |centre: f64| {
            [centre - cell / 2.0, centre + 1.5 * cell].map(|edge| edge.clamp(0.0, 1.0))
        };
        for [x, y, value] in self.cells() {
            fill(
                extent(x).map(|x| left + x * width),
                extent(y).map(|y| top + (1.0 - y) * height),
                scale.share(value),
            )?;
        }
        let bar = [1.0, 2.0].map(|gaps| left + width + gaps * BAR_WIDTH);
        for share in (0..BAR_STEPS).map(|step| f64::from(step) / f64::from(BAR_STEPS - 1)) {
            fill(bar, [top + (1.0 - share) * height, top], share)?;
        }
        let label = |tick: &super::axis::Tick| {
            canvas.text(
                &tick.label,
                (bar[1] + 2.0, top + (1.0 - tick.share) * height),
                Align::Left,
                Type::plain(SMALL_SIZE),
                INK,
            )
        };
        scale.ticks(6).iter().try_for_each(label)
    }
}
