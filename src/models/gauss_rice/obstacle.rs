//! Why a network has no state, and what would mend that.

use std::fmt;

use super::circuit::Circuit;
use super::{CellType, Connectivity, Status};
use crate::format::significant;

/// Why no state is reported. It displays as a few sentences that name the condition that failed
/// and a parameter that would mend it; their wording may change between releases.
#[derive(Clone, Debug, PartialEq)]
pub struct Obstacle {
    status: Status,
    is_proved: bool,
    cause: String,
    remedy: String,
}

fn number(value: f64) -> String {
    significant(value, 4)
}

/// Why a branch of solutions could not be followed further.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum End {
    /// The mean potential of this population reaches its threshold.
    Threshold(CellType),
    /// It falls silent.
    Silence(CellType),
    TurningPoint,
}

impl Obstacle {
    /// [`Status::Unbalanced`] or [`Status::Saturated`].
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether the theory shows that there is no such state. Otherwise only the branch of solutions
    /// that was followed has ended, and there may be another.
    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    fn unbalanced(cause: String, remedy: String) -> Self {
        Self { status: Status::Unbalanced, is_proved: true, cause, remedy }
    }

    pub(super) fn runaway_excitation(circuit: &Circuit) -> Self {
        let (e, i) = (&circuit.populations[0], &circuit.populations[1]);
        let [ee, ie] = [e, i].map(|target| target.coupling_e_mv.unwrap_or(0.0));
        Self::unbalanced(
            format!(
                "inhibition does not dominate (G13). e.coupling_i_mv × i.coupling_e_mv = {} must \
                 exceed e.coupling_e_mv × i.coupling_i_mv = {}",
                number(e.coupling_i_mv * ie),
                number(ee * i.coupling_i_mv)
            ),
            format!(
                "Raise i.coupling_e_mv above {}",
                number(ee * i.coupling_i_mv / e.coupling_i_mv)
            ),
        )
    }

    pub(super) fn silent_excitation(circuit: &Circuit) -> Self {
        let (e, i) = (&circuit.populations[0], &circuit.populations[1]);
        let least = e.coupling_i_mv / i.coupling_i_mv;
        Self::unbalanced(
            format!(
                "the excitatory rate would not be positive (G13). e.drive_mv/i.drive_mv = {} must \
                 exceed e.coupling_i_mv/i.coupling_i_mv = {}",
                number(e.drive_mv / i.drive_mv),
                number(least)
            ),
            format!("Raise e.drive_mv above {}", number(least * i.drive_mv)),
        )
    }

    pub(super) fn untuned_connections() -> Self {
        Self::unbalanced(
            "uniform connections cannot cancel a strong tuned input (G19)".into(),
            "Set ring.input_modulation to 0 and use ring.weak_input_mv, or make \
             network.in_degree finite"
                .into(),
        )
    }

    pub(super) fn missing_harmonics() -> Self {
        Self::unbalanced(
            "cosine connections cannot cancel the higher harmonics of a von Mises input (G20)"
                .into(),
            "Leave out ring.input_kappa, or make network.in_degree finite".into(),
        )
    }

    pub(super) fn narrow_input(cell: CellType, input: f64, kappa: f64) -> Self {
        let (cell, input, kappa) = (cell.name(), number(input), number(kappa));
        Self::unbalanced(
            format!(
                "the input is not broader than the projections of {cell}, so the Bessel series \
                 diverges (G22)"
            ),
            format!(
                "Lower ring.input_kappa below {kappa}, or raise {cell}.projection_kappa above {input}"
            ),
        )
    }

    pub(super) fn deep_input(cell: CellType, depth: f64, most: f64, shape: Connectivity) -> Self {
        let (key, equation) =
            if shape == Connectivity::Cosine { ("depth", "G20") } else { ("kappa", "G21") };
        let (cell, most) = (cell.name(), number(most));
        Self::unbalanced(
            format!(
                "positive rates of {cell} cancel only a modulation below {most}, and the input has \
                 {} ({equation})",
                number(depth)
            ),
            format!("Lower ring.input_modulation below {most}, or raise {cell}.projection_{key}"),
        )
    }

    /// G16 has failed. `mending` is a factor on the drives at which it does not.
    pub(super) fn out_of_reach(shortfall: &Shortfall, mending: Option<f64>) -> Self {
        let Shortfall { cell, rate_hz, rate_max_hz, theta_deg } = *shortfall;
        let place = theta_deg.map_or(String::new(), |theta| format!(" at {}°", number(theta)));
        let limit = if rate_hz < rate_max_hz {
            "but their spread across neurons keeps their mean below that, even though each could \
             reach"
        } else {
            "but none can exceed"
        };
        Self {
            status: Status::Saturated,
            is_proved: true,
            cause: format!(
                "balance needs the rates of {} to average {} Hz{place}, {limit} {} Hz (G16)",
                cell.name(),
                number(rate_hz),
                number(rate_max_hz)
            ),
            remedy: match mending {
                Some(factor) => {
                    format!("Multiply every drive_mv by {factor}, or shorten tau_syn_ms")
                }
                None => "Lower every drive_mv in proportion, or shorten tau_syn_ms".into(),
            },
        }
    }

    /// The same, where it only keeps a continuation from starting.
    pub(super) fn without_start(self) -> Self {
        let cause =
            format!("it starts from the network with an untuned input, where {}", self.cause);
        Self { is_proved: false, cause, ..self }
    }

    /// `reached` says where the last solution was.
    pub(super) fn branch_ended(end: End, reached: &str, remedy: &str) -> Self {
        let (what, remedy) = match end {
            End::Threshold(cell) => {
                (format!("the mean potential of {} reaches its threshold", cell.name()), remedy)
            }
            End::Silence(cell) => (
                format!("{} falls silent", cell.name()),
                "Raise network.in_degree or its drive_mv, or lower its threshold_mv",
            ),
            End::TurningPoint => ("the solutions of G12 turn back or cease".to_owned(), remedy),
        };
        Self {
            status: Status::Saturated,
            is_proved: false,
            cause: format!("{what} at {reached}"),
            remedy: remedy.to_owned(),
        }
    }
}

/// Where G15 could not be inverted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortfall {
    pub cell: CellType,
    pub rate_hz: f64,
    pub rate_max_hz: f64,
    pub theta_deg: Option<f64>,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cause, remedy, .. } = self;
        match (self.status, self.is_proved) {
            (Status::Unbalanced, _) => write!(f, "No balanced state exists: {cause}. {remedy}."),
            (_, true) => write!(f, "It is proved that no state exists: {cause}. {remedy}."),
            (_, false) => write!(
                f,
                "The continuation ended: {cause}. That does not prove that there is no other \
                 state. {remedy}."
            ),
        }
    }
}
