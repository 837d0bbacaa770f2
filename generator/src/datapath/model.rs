//! What gates and counters cost after synthesis: µm², ps and fF, fitted to the benchmark's flow.
//!
//! Timing adds paths up as `τ·ln Σ exp(delay/τ)` and does not take the longest alone. So every path
//! that is nearly critical counts, as it does once a tool has mapped the gates its own way, and a
//! change to one wire changes the total by a product of two sums.

use super::circuit::{CounterKind, GateShape};

/// The τ of the sum over paths.
pub const SOFTNESS: f64 = 35.0;
/// When an input changes, with nothing on it.
pub const INPUT_ARRIVAL: f64 = 10.0;
pub const OUTPUT_LOAD: u32 = 20;
/// What a bit on a heap drives. A counter's delays include that.
pub const HEAP_LOAD: u32 = 45;
pub const XOR_AREA: f64 = 56.0;
pub const AND_AREA: f64 = 24.0;

/// A delay as a factor of the sum over paths. These and their inverse come from `libm`, since a
/// platform's own differ in the last bit.
pub fn weight(delay: f64) -> f64 {
    libm::exp(delay / SOFTNESS)
}

pub fn delay(weight: f64) -> f64 {
    SOFTNESS * libm::log(weight)
}

/// Two paths together.
pub fn later(one: f64, other: f64) -> f64 {
    let (first, last) = (one.min(other), one.max(other));
    if last - first < 12.0 * SOFTNESS { last + delay(1.0 + weight(first - last)) } else { last }
}

/// The time that a load adds to its driver. A large one gets a tree of buffers.
pub fn drive(load: u32) -> f64 {
    const PER_FF: f64 = 1.7;
    const UNBUFFERED: f64 = 110.0;
    const PER_E_FOLD: f64 = 165.0;
    buffered(load, PER_FF, UNBUFFERED, PER_E_FOLD)
}

fn buffered(load: u32, per_ff: f64, unbuffered: f64, per_e_fold: f64) -> f64 {
    match f64::from(load) {
        load if load <= unbuffered => per_ff * load,
        load => per_ff * unbuffered + per_e_fold * libm::log(load / unbuffered),
    }
}

/// The area of a load's buffers.
pub fn buffer_area(load: u32) -> f64 {
    f64::from(load / 150) * 30.0
}

pub struct GateFigures {
    pub area: f64,
    /// With no load.
    pub delay: f64,
    /// At each input.
    pub load: u32,
}

pub fn gate(shape: GateShape) -> GateFigures {
    let (area, delay, load) = match (shape, shape.pins()) {
        (GateShape::Xor, _) => (XOR_AREA, 90.0, 32),
        (GateShape::Mux, _) => (48.0, 95.0, 18),
        // A carry chain passes about seven columns in the time of one LUT, which holds a full adder.
        (GateShape::ChainCarry, _) => (0.0, 45.0, 0),
        (GateShape::ChainSum, _) => (160.0, 150.0, 0),
        (GateShape::Products([3, 3, _]), _) => (96.0, 150.0, 16),
        (_, 1) => (0.0, 0.0, 0),
        (_, 2) => (AND_AREA, 50.0, 13),
        (_, 3) => (30.0, 60.0, 17),
        (_, 4) => (40.0, 75.0, 18),
        _ => (76.0, 170.0, 18),
    };
    GateFigures { area, delay, load }
}

pub struct CounterFigures {
    pub area: f64,
    /// From each pin, with the time that its load takes; minus infinity for a pin that it lacks.
    pub to_sum: [f64; 3],
    pub to_carry: [f64; 3],
}

pub fn counter(kind: CounterKind) -> CounterFigures {
    const NONE: f64 = f64::NEG_INFINITY;
    let (area, to_sum, to_carry) = match kind {
        CounterKind::Mux => (162.0, [354.0, 325.0, 176.0], [382.0, 353.0, 155.0]),
        CounterKind::AndOr => (164.0, [345.0, 345.0, 176.0], [315.0, 315.0, 145.0]),
        CounterKind::Majority => (217.0, [340.0, 340.0, 176.0], [240.0, 240.0, 145.0]),
        CounterKind::Paired => (88.0, [176.0, NONE, 176.0], [145.0, NONE, 145.0]),
        CounterKind::Half | CounterKind::HalfPlusOne => {
            (80.0, [170.0, 170.0, NONE], [125.0, 125.0, NONE])
        }
    };
    CounterFigures { area, to_sum, to_carry }
}

/// The gates of a prefix adder. Each takes [`driving`], and some the further time that is given here.
pub mod adder {
    pub const GENERATE_AREA: f64 = 32.0;
    pub const PROPAGATE_AREA: f64 = 27.0;
    /// What a column pays to propagate by OR, which is quicker. Its XOR can then be made from that.
    pub const OR_AREA: f64 = 8.0;
    /// Of a two-input gate and the OR pin of an AND-OR; of its AND pins; of an XOR.
    pub const LIGHT_LOAD: u32 = 14;
    pub const AND_OR_LOAD: u32 = 18;
    pub const XOR_LOAD: u32 = 32;
    /// These three include the time to drive them.
    pub const FIRST_AND: f64 = 70.0;
    pub const FIRST_OR: f64 = 100.0;
    pub const FIRST_XOR: f64 = 112.0;
    pub const PROPAGATE: f64 = -10.0;
    pub const LAST_XOR: f64 = 90.0;

    /// A gate with a load. A tool buffers little inside a carry network.
    pub fn driving(load: u32) -> f64 {
        const UNLOADED: f64 = 55.0;
        const PER_FF: f64 = 2.2;
        const UNBUFFERED: f64 = 220.0;
        const PER_E_FOLD: f64 = 200.0;
        UNLOADED + super::buffered(load, PER_FF, UNBUFFERED, PER_E_FOLD)
    }
}
