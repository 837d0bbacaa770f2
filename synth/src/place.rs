//! Places and routes a netlist with nextpnr, between registers, on a few pins.

use std::time::{Duration, Instant};

use carryfree_generator::{Error, ErrorKind, Result};
use serde_json::Value;

use crate::flow::Flow;
use crate::harness::{self, HARNESS};
use crate::report::SynthesisReport;
use crate::target::{Device, FpgaFamily};

/// With some seeds, the router of nextpnr 0.4 never ends. A seed gets this long, and more for each
/// cell; or once another has been routed, some times as long as that took.
const LEAST_PATIENCE: Duration = Duration::from_secs(20);
const PATIENCE_FOR_A_CELL: Duration = Duration::from_millis(40);
const PATIENCE_IN_ROUTINGS: u32 = 8;
const MOST_GIVEN_UP_IN_A_ROW: usize = 4;

/// What nextpnr found for one harness.
#[derive(Clone, Default)]
struct Routing {
    rates: Vec<f64>,
    seeds_given_up: Vec<u32>,
    pin_delays: Vec<f64>,
    logic_cells: Option<u64>,
}

/// Routes the whole design, and then its datapath, where that is not the same.
pub fn and_route(
    flow: &mut Flow,
    family: &FpgaFamily,
    device: &Device,
    mut report: SynthesisReport,
) -> Result<SynthesisReport> {
    let block = flow.block;
    let bits: usize = block.inputs.iter().chain(&block.outputs).map(|port| port.1).sum();
    let cells = report.cells.values().sum::<u64>() + bits as u64;
    let has_switches = block.switches().next().is_some();
    let (whole, datapath) = match route_whole(flow, family, device, cells) {
        Ok(whole) if block.is_only_whole => (whole, Routing::default()),
        Ok(whole) if !has_switches => (whole.clone(), whole),
        Ok(whole) => {
            let datapath = route_datapath(flow, family, device, cells, &whole.seeds_given_up)?;
            (whole, datapath)
        }
        // The datapath's harness is smaller, so it may still be routed.
        Err(error)
            if matches!(error.kind(), ErrorKind::TooLarge | ErrorKind::Tool)
                && !block.is_only_whole =>
        {
            report.warnings.push(format!("{} has no figure as a whole: {error}", block.top));
            (Routing::default(), route_datapath(flow, family, device, cells, &[])?)
        }
        Err(error) => return Err(error),
    };
    Ok(SynthesisReport {
        technology: Some(device.name.into()),
        whole_fmax_mhz: median(&whole.rates),
        whole_fmax_by_seed_mhz: whole.rates,
        whole_seeds_given_up: whole.seeds_given_up,
        logic_cells: whole.logic_cells,
        fmax_mhz: median(&datapath.rates),
        fmax_by_seed_mhz: datapath.rates,
        seeds_given_up: datapath.seeds_given_up,
        control_delay_ns: median(&datapath.pin_delays).filter(|_| has_switches),
        ..report
    })
}

/// The sources are synthesised with the harness, as they would be with a user's own logic.
fn route_whole(
    flow: &mut Flow,
    family: &FpgaFamily,
    device: &Device,
    cells: u64,
) -> Result<Routing> {
    let (text, harness_cells) = harness::around_whole(flow.block, device);
    flow.folder.write("whole.v", text)?;
    let script = format!(
        "read_verilog {} whole.v\n{} -top {HARNESS}\ndelete t:$scopeinfo\nwrite_json whole.json\n",
        flow.sources, family.command
    );
    flow.yosys("whole", &script)?;
    // With no pins and no clock to aim at, the figure depends on the design alone.
    let routing = route(flow, device, "whole", &["--json", "whole.json"], cells, &[])?;
    let logic_cells = routing.logic_cells.map(|all| all.saturating_sub(harness_cells));
    Ok(Routing { logic_cells, ..routing })
}

fn route_datapath(
    flow: &mut Flow,
    family: &FpgaFamily,
    device: &Device,
    cells: u64,
    bad_seeds: &[u32],
) -> Result<Routing> {
    flow.folder.write("harness.v", harness::around_datapath(flow.block))?;
    let script = format!(
        "read_verilog netlist.v harness.v
{} -top {HARNESS}
setattr -unset keep_hierarchy
flatten
hierarchy -top {HARNESS}
delete t:$scopeinfo
write_json harness.json
",
        family.command
    );
    flow.yosys("harness", &script)?;
    let (constraints, option) = (family.pins.file(), format!("--{}", family.pins.extension()));
    let inputs = ["--json", "harness.json", &option, &constraints];
    route(flow, device, "route", &inputs, cells, bad_seeds)
}

/// `stem` begins the name of each seed's log and report. `bad_seeds` have been waited for once, and are
/// given up untried.
fn route(
    flow: &mut Flow,
    device: &Device,
    stem: &str,
    inputs: &[&str],
    cells: u64,
    bad_seeds: &[u32],
) -> Result<Routing> {
    let mut patience = LEAST_PATIENCE + PATIENCE_FOR_A_CELL * cells.min(1 << 20) as u32;
    let (mut routing, mut in_a_row, mut slowest_routing) = (Routing::default(), 0, Duration::ZERO);
    for seed in 1.. {
        let (count, wanted) = (routing.rates.len() + 1, flow.options.seeds as usize);
        if count > wanted {
            break;
        } else if bad_seeds.contains(&seed) {
            routing.seeds_given_up.push(seed);
            continue;
        }
        flow.runner.report(&format!("routing {}: seed {count} of {wanted}", flow.block.top));
        let (number, file) = (seed.to_string(), format!("{stem}{seed}.json"));
        let mut arguments = [device.arguments, inputs].concat();
        arguments.extend(["--seed", &number]);
        arguments.extend(["--timing-allow-fail", "--report", &file]);
        let start = Instant::now();
        let log =
            flow.run_within(device.tool, &arguments, &format!("{stem}{seed}.log"), patience)?;
        if log.was_cut_short() {
            routing.seeds_given_up.push(seed);
            in_a_row += 1;
            if in_a_row == MOST_GIVEN_UP_IN_A_ROW {
                let (tool, seconds) = (device.tool, patience.as_secs());
                let message = format!(
                    "{tool} came to no end with {in_a_row} seeds in a row, the last in {seconds} s"
                );
                return Err(Error::new(ErrorKind::Tool, message));
            }
            // It may be the machine that is slow.
            patience *= 2;
            continue;
        } else if !log.succeeded() {
            return Err(too_big(&log.text, device).unwrap_or_else(|| log.failure()));
        }
        (in_a_row, slowest_routing) = (0, slowest_routing.max(start.elapsed()));
        patience = LEAST_PATIENCE.max(slowest_routing * PATIENCE_IN_ROUTINGS);
        let timing: Value = serde_json::from_str(&flow.folder.read(&file)?).unwrap_or_default();
        let clocks = timing["fmax"].as_object().into_iter().flat_map(|clocks| clocks.values());
        let slowest = clocks.filter_map(|clock| clock["achieved"].as_f64()).min_by(f64::total_cmp);
        let none =
            || Error::new(ErrorKind::Tool, format!("{} reported no clock rate", device.tool));
        routing.rates.push(rounded(slowest.ok_or_else(none)?));
        routing.pin_delays.extend(from_pins(&timing));
        routing.logic_cells = timing["utilization"][device.logic_cell]["used"].as_u64();
    }
    Ok(routing)
}

/// The slowest path from an input pin to a register.
fn from_pins(timing: &Value) -> Option<f64> {
    let is_from_pin = |path: &&Value| path["from"] == "<async>" && path["to"] != "<async>";
    let steps =
        timing["critical_paths"].as_array()?.iter().find(is_from_pin)?["path"].as_array()?;
    Some(steps.iter().filter_map(|step| step["delay"].as_f64()).sum())
}

fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let upper = sorted.get(sorted.len() / 2)?;
    Some(rounded((upper + sorted[(sorted.len() - 1) / 2]) / 2.0))
}

/// Reads a line such as `Info:  ICESTORM_LC:  9000/ 7680  117%`.
fn too_big(log: &str, device: &Device) -> Option<Error> {
    let cannot_place =
        log.contains("Unable to find legal placement") || log.contains("Failed to expand region");
    log.lines().find_map(|line| {
        let (kind, counts) = line.strip_prefix("Info:")?.split_once(':')?;
        let (needed, rest) = counts.split_once('/')?;
        let needed: u64 = needed.trim().parse().ok()?;
        let available: u64 = rest.split_whitespace().next()?.parse().ok()?;
        let cause = if needed > available {
            "is too big for"
        } else if cannot_place && 2 * needed > available && available > 100 {
            // Registers with enables and resets can do so in a device that is far from full.
            "leaves the placer too little room on"
        } else {
            return None;
        };
        let (name, kind) = (device.name, kind.trim());
        let message = format!(
            "the design {cause} the {name}: with its harness it needs {needed} {kind} of {available}"
        );
        Some(Error::new(ErrorKind::TooLarge, message).with_help("lower the width, or leave out --pnr"))
    })
}
