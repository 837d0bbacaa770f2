//! What gates and counters cost after synthesis: µm², ps and fF, fitted to the benchmark's flow.
//!
//! Timing adds paths up as `τ·ln Σ exp(delay/τ)` and does not take the longest alone. So every path
//! that is nearly critical counts, as it does once a tool has mapped the gates its own way, and a
//! change to one wire changes the total by a product of two sums.

use super::circuit::{CounterKind, GateShape};

pub fn kn(name: &'static str, default: f64) -> f64 {
    thread_local!(static SEEN: std::cell::RefCell<rustc_hash::FxHashMap<usize, f64>> = Default::default());
    SEEN.with(|seen| {
        *seen.borrow_mut().entry(name.as_ptr() as usize).or_insert_with(|| {
            std::env::var(format!("K_{name}")).map_or(default, |v| v.parse().unwrap())
        })
    })
}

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
    let load = f64::from(load);
    if load <= UNBUFFERED {
        PER_FF * load
    } else {
        PER_FF * UNBUFFERED + PER_E_FOLD * libm::log(load / UNBUFFERED)
    }
}

/// The area of that tree.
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
        (GateShape::Products([3, 3, _]), _) => (96.0, 150.0, 16),
        (_, 1) => (0.0, 0.0, 0),
        (_, 2) => (AND_AREA, 50.0, 13),
        (_, 3) => (30.0, 60.0, 17),
        (_, 4) => (40.0, 75.0, 18),
        _ => (kn("A222", 76.0), 170.0, 18),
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
    let (mk, fk) = (kn("MK", 15.0), kn("FK", 0.0));
    let (area, to_sum, to_carry) = match kind {
        CounterKind::Mux => (162.0, [354.0, 325.0, 176.0], [367.0 + mk, 338.0 + mk, 155.0]),
        CounterKind::AndOr => (162.0 + kn("A1", 2.0), [345.0, 345.0, 176.0], [315.0, 315.0, 145.0]),
        CounterKind::Majority => {
            (162.0 + kn("A2", 55.0), [340.0, 340.0, 176.0], [240.0 + fk, 240.0 + fk, 145.0])
        }
        CounterKind::Paired => (kn("AP", 88.0), [176.0, NONE, 176.0], [145.0, NONE, 145.0]),
        CounterKind::Half | CounterKind::HalfPlusOne => {
            (80.0, [170.0, 170.0, NONE], [125.0, 125.0, NONE])
        }
    };
    CounterFigures { area, to_sum, to_carry }
}

/// The gates of a prefix adder. A load is in fF, and a delay is beside that of [`AdderFigures::driving`].
pub struct AdderFigures {
    pub generate_area: f64,
    pub propagate_area: f64,
    /// What a column pays to propagate by OR, which is quicker, where it needs the XOR as well.
    pub or_area: f64,
    pub near_load: u32,
    pub far_load: u32,
    pub xor_load: u32,
    pub first_and: f64,
    pub first_or: f64,
    pub first_xor: f64,
    pub propagate: f64,
    pub last_xor: f64,
}

pub fn adder() -> AdderFigures {
    AdderFigures {
        generate_area: kn("GA", 32.0),
        propagate_area: kn("PAR", 27.0),
        or_area: kn("OA", 8.0),
        near_load: 14,
        far_load: 18,
        xor_load: 32,
        first_and: kn("GN", 70.0),
        first_or: kn("ON", 100.0),
        first_xor: kn("PX", 112.0),
        propagate: -10.0,
        last_xor: 90.0,
    }
}

impl AdderFigures {
    /// One of its gates, with a load. A tool buffers little inside a carry network.
    pub fn driving(&self, load: u32) -> f64 {
        let load = f64::from(load);
        let cap = kn("CAP", 220.0);
        kn("D0", 55.0)
            + kn("R", 2.2)
                * if load <= cap { load } else { cap + kn("LG", 90.0) * libm::log(load / cap) }
    }
}
