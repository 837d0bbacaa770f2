//! What a comparison comes to, in sentences. The whole design leads.

use carryfree_generator::Fabric;

use super::figures::{Comparison, Figures, Point, fastest};

pub fn verdict(comparison: &Comparison, fabric: Option<Fabric>) -> String {
    let Some(last) = comparison.points.last() else { return String::new() };
    let mut sentences = match comparison.is_formula {
        true => of_formula(comparison, last, fabric),
        false => of_row(comparison, last),
    };
    let missing = comparison.points.iter().filter(|point| point.reaches_asked_mhz == Some(false));
    let widths: Vec<_> = missing.map(|point| point.width.to_string()).collect();
    if let Some(mhz) = comparison.asked_mhz.filter(|_| !widths.is_empty()) {
        let at = if comparison.is_formula {
            "".into()
        } else {
            format!(" at width {}", widths.join(", "))
        };
        sentences.push(format!("Carry-free misses the {mhz} MHz that it was generated for{at}."));
    }
    if comparison.target.family.is_none() {
        sentences.push("Speeds are those of each block's fastest mapping.".into());
    }
    sentences.join(" ")
}

/// Such as "1.20 times the speed of a + b, and 2.00 times the area".
fn beside(ours: &Figures, rival: &Figures) -> String {
    let (size, unit) = match ours.logic_cells.zip(rival.logic_cells) {
        Some((ours, theirs)) => (ours as f64 / theirs.max(1) as f64, "logic cells"),
        None => (ours.area / rival.area.max(1.0), "area"),
    };
    let dsp = rival.dsp_blocks.map(|count| {
        format!(
            ", not counting that rival's {count} DSP block{}",
            if count == 1 { "" } else { "s" }
        )
    });
    let (name, dsp) = (rival.design, dsp.unwrap_or_default());
    match ours.speedup(rival) {
        Some(speedup) => {
            format!("{speedup:.2} times the speed of {name}, and {size:.2} times the {unit}{dsp}")
        }
        None => format!("{size:.2} times the {unit} of {name}{dsp}"),
    }
}

fn untimed(comparison: &Comparison) -> String {
    format!(
        "No open tool times {}, so there is no verdict: a carry cell is far faster than a LUT.",
        comparison.target
    )
}

fn of_formula(comparison: &Comparison, point: &Point, fabric: Option<Fabric>) -> Vec<String> {
    let whole = point.whole.split_first().filter(|(_, rivals)| !rivals.is_empty());
    let (ours, rivals) = whole.unwrap_or((&point.carry_free, &point.binary));
    let lead = fastest(rivals).and_then(|rival| Some((rival.design, ours.speedup(rival)?)));
    let mut sentences = vec![match lead {
        None if ours.delay_ns.is_none() => untimed(comparison),
        None => "Carry-free has no path to time.".into(),
        Some((_, speedup)) if speedup > 1.0 && rivals.len() == 1 => "Carry-free is faster.".into(),
        Some((_, speedup)) if speedup > 1.0 => "Carry-free is faster than both rivals.".into(),
        Some((name, _)) => format!("Carry-free loses: it is no faster than {name}."),
    }];
    sentences.extend(rivals.iter().map(|rival| format!("It has {}.", beside(ours, rival))));
    if whole.is_none() {
        sentences.push("The paths from controls are not counted.".into());
    }
    let (target, shape) = (comparison.target, fabric.unwrap_or_default());
    if shape.to_string() != target.name() {
        sentences.push(format!("It was shaped for {shape}; generate it with --for {target}."));
    }
    if ours.latency > 1 {
        sentences.push("The rivals are ours; one that is cut by hand may be faster.".into());
    }
    sentences
}

fn from_width(comparison: &Comparison, wins_from: Option<usize>, last: &Point) -> String {
    match wins_from {
        Some(width) if width == comparison.points[0].width => {
            format!("is faster at every width tried, from {width}")
        }
        Some(width) => format!("is faster from width {width}"),
        None => format!("loses at width {}", last.width),
    }
}

fn of_row(comparison: &Comparison, last: &Point) -> Vec<String> {
    let (width, is_timed) = (last.width, last.carry_free.delay_ns.is_some());
    let mut sentences = Vec::from_iter((!is_timed).then(|| untimed(comparison)));
    let whole = last.whole.split_first().and_then(|(ours, rivals)| Some((ours, fastest(rivals)?)));
    match (&last.no_way_back, whole) {
        (Some(why), _) => {
            sentences
                .push(format!("The way back to binary cannot be counted at width {width}: {why}."));
        }
        (None, Some((ours, rival))) if is_timed => sentences.push(format!(
            "Whole, with the way back to binary, carry-free {}. At {width} it has {}.",
            from_width(comparison, comparison.whole_wins_from, last),
            beside(ours, rival)
        )),
        (None, _) => {}
    }
    let Some(rival) = fastest(&last.binary).filter(|_| is_timed) else { return sentences };
    let is_routed = comparison.target.family.is_some() && last.carry_free.latency > 0;
    sentences.push(format!(
        "The block alone, whose result stays redundant{}, {}. At {width} it has {}, with {:.2} times the result bits.",
        if is_routed { " and whose controls do not count" } else { "" },
        from_width(comparison, comparison.wins_from, last),
        beside(&last.carry_free, rival),
        last.carry_free.result_bits as f64 / rival.result_bits as f64
    ));
    sentences.extend(last.smallest.split_first().and_then(|(ours, rivals)| {
        let least = rivals.iter().min_by(|one, other| one.area.total_cmp(&other.area))?;
        Some(format!(
            "At its smallest it has {:.2} times the area of the smallest rival, {}.",
            ours.area / least.area.max(1.0),
            least.design
        ))
    }));
    sentences
}
