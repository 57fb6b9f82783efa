//! The one look of all figures. Lengths are in points, at the size of print.

use plotters::style::RGBColor;

pub type Colour = RGBColor;

pub const INK: Colour = RGBColor(26, 26, 26);
pub const GREY: Colour = RGBColor(140, 140, 140);
// The palette of Okabe and Ito, whose hues stay distinct in the common kinds of colour blindness.
pub const GREEN: Colour = RGBColor(0, 158, 115);
pub const ORANGE: Colour = RGBColor(230, 159, 0);
pub const VERMILION: Colour = RGBColor(213, 94, 0);
pub const BLUE: Colour = RGBColor(0, 114, 178);
pub const PURPLE: Colour = RGBColor(204, 121, 167);

/// Seven inches: two columns of most journals.
pub const PLATE_WIDTH: f64 = 504.0;
pub const PANEL_HEIGHT: f64 = 112.0;

pub const FONT: &str = "DejaVu Sans";
pub const LETTER_SIZE: f64 = 10.0;
pub const LABEL_SIZE: f64 = 7.5;
pub const SMALL_SIZE: f64 = 6.5;

pub const CURVE_WIDTH: f64 = 1.2;
pub const RULE_WIDTH: f64 = 0.6;
pub const TICK_LENGTH: f64 = 3.0;

/// `colour` mixed with white (`lightness` up to 1) or with black (down to −1).
pub fn shade(RGBColor(red, green, blue): Colour, lightness: f64) -> Colour {
    let target = if lightness > 0.0 { 255.0 } else { 0.0 };
    let mix = |channel: u8| {
        (f64::from(channel) + lightness.abs() * (target - f64::from(channel))).round() as u8
    };
    RGBColor(mix(red), mix(green), mix(blue))
}

/// Light, plain and dark, for three levels of one quantity.
pub fn levels(colour: Colour) -> [Colour; 3] {
    [0.5, 0.0, -0.5].map(|lightness| shade(colour, lightness))
}
