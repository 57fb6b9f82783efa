//! A field on a rectangular grid, shown in colour.

use super::Axis;
use super::axis::{Scale, Tick};
use super::canvas::{Align, Canvas, Type};
use super::paint::Viewport;
use super::theme::{INK, SMALL_SIZE, heat};
use crate::Result;

/// A finer grid is thinned to this many cells a side, each about a point wide.
const MOST_CELLS: usize = 128;
const BAR_WIDTH: f64 = 4.0;
const BAR_STEPS: u32 = 64;

pub struct HeatMap {
    /// Along x and y.
    counts: [usize; 2],
    /// The first cell is centred on the lower end of each, and the last is a cell short of the upper.
    pub(super) extent: [[f64; 2]; 2],
    /// With y running fastest.
    values: Vec<f64>,
}

impl HeatMap {
    /// On the unit square.
    pub fn new(values: &[f64]) -> Self {
        Self { counts: [values.len().isqrt(); 2], extent: [[0.0, 1.0]; 2], values: values.to_vec() }
    }

    pub fn spanning(self, x: [f64; 2], y: [f64; 2]) -> Self {
        Self { extent: [x, y], ..self }
    }

    fn stride(&self) -> usize {
        self.counts[0].max(self.counts[1]).div_ceil(MOST_CELLS)
    }

    fn spacing(&self, axis: usize) -> f64 {
        (self.extent[axis][1] - self.extent[axis][0]) / self.counts[axis] as f64
    }

    /// x, y and the value of each cell that is drawn.
    pub(super) fn cells(&self) -> impl Iterator<Item = [f64; 3]> {
        let along = move |axis: usize| {
            let steps = (0..self.counts[axis]).step_by(self.stride());
            steps.map(move |k| (k, self.extent[axis][0] + k as f64 * self.spacing(axis)))
        };
        along(0).flat_map(move |(i, x)| {
            along(1).map(move |(k, y)| [x, y, self.values[i * self.counts[1] + k]])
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
        // Each cell reaches under the next, or a viewer's antialiasing would show a seam.
        let edges = |centre: f64, axis: usize, along: &Scale<'_>| {
            let (cell, [from, to]) = (self.stride() as f64 * self.spacing(axis), self.extent[axis]);
            [centre - cell / 2.0, centre + 1.5 * cell].map(|edge| along.share(edge.clamp(from, to)))
        };
        for [x, y, value] in self.cells() {
            let xs = edges(x, 0, &viewport.x).map(|x| left + x * width);
            let ys = edges(y, 1, &viewport.y).map(|y| top + (1.0 - y) * height);
            fill(canvas, xs, ys, scale.share(value))?;
        }
        paint_bar(canvas, &scale, viewport)
    }
}

fn fill(canvas: &Canvas<'_>, [x0, x1]: [f64; 2], [y0, y1]: [f64; 2], share: f64) -> Result<()> {
    canvas.polygon(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)], heat(share), 1.0)
}

fn paint_bar(canvas: &Canvas<'_>, scale: &Scale<'_>, viewport: &Viewport<'_>) -> Result<()> {
    let &Viewport { left, top, width, height, .. } = viewport;
    let bar = [1.0, 2.0].map(|gaps| left + width + gaps * BAR_WIDTH);
    for share in (0..BAR_STEPS).map(|step| f64::from(step) / f64::from(BAR_STEPS - 1)) {
        fill(canvas, bar, [top + (1.0 - share) * height, top], share)?;
    }
    let label = |tick: &Tick| {
        let at = (bar[1] + 2.0, top + (1.0 - tick.share) * height);
        canvas.text(&tick.label, at, Align::Left, Type::plain(SMALL_SIZE), INK)
    };
    scale.ticks(6).iter().try_for_each(label)
}
