//! From images to the ring and back: Eqs. (25) to (28).

pub mod bank;
pub mod patches;
pub mod patterns;
pub mod perturbation;
