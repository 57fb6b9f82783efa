//! Fig. 7: selectivity where the plain spectrum is unstable.

use super::Material;
use super::fig03_selectivity::selectivity;
use crate::Result;
use crate::figure::Figure;

pub fn draw(_: &Material) -> Result<Figure> {
    selectivity("7", "The same selectivity at twice the coupling", 0.2)
}
