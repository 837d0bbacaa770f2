//! Maps a design to standard cells with Yosys and ABC, and times it with OpenSTA.

use carryfree_generator::{Error, ErrorKind, Result};
use carryfree_mapper::{PlainLibrary, Refusal};
use carryfree_tools::Tool;

use crate::block::{Block, CellUse};
use crate::census::Census;
use crate::constraints::{driven_ports, period_ns, timing};
use crate::flow::Flow;
use crate::report::{Mapping, SynthesisReport};
use crate::target::ConstraintFormat;

/// One mapping keeps a design's structure and one lets ABC rework it. The smaller area x delay
/// counts, so that neither a tuned cell nor a plain `+` is punished for its style.
const MAPPINGS: [(&str, &str); 2] =
    [("kept", "strash;&get,-n;&nf;&put"), ("reworked", "strash;dc2;&get,-n;&dch;&nf;&put")];
const SIZING: &str = "topo;buffer,-p;upsize;dnsize";
const READ_LIBRARY: &str = "read_liberty -lib -ignore_miss_func cells.lib\n";
const LOAD_FEMTOFARADS: f64 = 20.0;

pub fn synthesise(flow: &mut Flow, liberty: &PlainLibrary) -> Result<SynthesisReport> {
    if flow.block.is_clocked() && liberty.flip_flops.is_empty() {
        return Err(Refusal::lacks(&liberty.name, "flip-flop").into());
    }
    flow.folder.write("cells.lib", &liberty.text)?;
    let constraints = timing(flow.block, flow.options.clock_mhz, &liberty.time_unit);
    flow.folder.write(&ConstraintFormat::Sdc.file(), constraints)?;
    let (driver, load) = surroundings(flow.block, liberty);
    flow.folder.write("abc.constr", format!("set_driving_cell {driver}\nset_load {load}\n"))?;
    let top = &flow.block.top;
    let (library, logic) = match flow.block.cells {
        CellUse::None => ("", format!("synth -flatten -noabc -top {top}")),
        CellUse::Part => (READ_LIBRARY, format!("synth -flatten -noabc -top {top}")),
        CellUse::Whole => (READ_LIBRARY, format!("hierarchy -check -top {top}")),
    };
    let script = format!(
        "{library}read_verilog {}\n{logic}\ndelete t:$scopeinfo\nwrite_rtlil gates.il\n",
        flow.sources
    );
    flow.yosys("synth", &script)?;

    let mappings = match flow.block.cells {
        CellUse::Whole => vec![("written", None)],
        _ => MAPPINGS.map(|(name, script)| (name, Some(script))).to_vec(),
    };
    let reports = mappings.into_iter().map(|(name, script)| map(flow, liberty, name, script));
    let reports = reports.collect::<Result<Vec<_>>>()?;
    let mappings = reports.iter().map(|report| report.0.clone()).collect();
    let product = |(mapping, _): &(Mapping, _)| mapping.area * mapping.delay_ns;
    let best = reports.into_iter().min_by(|one, other| product(one).total_cmp(&product(other)));
    let (Mapping { name, .. }, report) = best.expect("there is a mapping");
    flow.folder.write("netlist.v", flow.folder.read(&format!("{name}.v"))?)?;
    Ok(SynthesisReport {
        technology: Some(liberty.name.clone()),
        mappings,
        warnings: liberty.warnings.clone(),
        ..report
    })
}

/// The cell that drives each input, and the fF on each output. A mapped design and its rivals get those
/// that it was sized for.
fn surroundings<'a>(block: &'a Block, liberty: &'a PlainLibrary) -> (&'a str, f64) {
    let own = block.mapped_for.as_ref().map(|own| (&own.driver[..], own.load_ff));
    own.unwrap_or((&liberty.driver, LOAD_FEMTOFARADS))
}

/// Without a script for ABC, the design's own cells are timed.
fn map(
    flow: &mut Flow,
    liberty: &PlainLibrary,
    name: &'static str,
    mapping: Option<&str>,
) -> Result<(Mapping, SynthesisReport)> {
    let top = &flow.block.top;
    let registers = if flow.block.is_clocked() { "dfflibmap -liberty cells.lib\n" } else { "" };
    let abc = |script| {
        format!("{registers}abc -liberty cells.lib -constr abc.constr -script +{script};{SIZING}\n")
    };
    let abc = mapping.map(abc).unwrap_or_default();
    let library = if flow.block.cells == CellUse::None { READ_LIBRARY } else { "" };
    let script = format!(
        "read_rtlil gates.il
{abc}splitnets
opt_clean -purge
stat -liberty cells.lib
write_verilog -noattr -simple-lhs {name}.v
{library}write_json {name}.json
"
    );
    let log = flow.yosys(name, &script)?;
    // Later versions of Yosys keep a port's sign, which OpenSTA cannot read.
    let netlist = flow.folder.read(&format!("{name}.v"))?;
    flow.folder.write(&format!("{name}.v"), netlist.replace(" signed ", " "))?;
    let census = Census::from_json(&flow.folder.read(&format!("{name}.json"))?, top)?;
    let cells = census.counts();
    let area = log.text.lines().rfind(|line| line.contains("Chip area for"));
    let area = area.and_then(|line| line.rsplit(' ').next()?.parse().ok());
    let area = area.or(cells.is_empty().then_some(0.0)).ok_or_else(|| {
        Error::new(ErrorKind::Tool, "Yosys reported no area")
            .with_help("check that the Liberty file gives areas")
    })?;
    let (delay, critical_path) = time(flow, liberty, name)?;
    let is_flip_flop = |kind: &str| liberty.flip_flops.contains(kind);
    let depth = census.depth(|kind| (!is_flip_flop(kind)).then_some(1));
    let report = SynthesisReport {
        area: Some(area),
        delay_ns: Some(delay),
        critical_path,
        flip_flops: cells.iter().filter(|cell| is_flip_flop(cell.0)).map(|cell| cell.1).sum(),
        depth,
        cells,
        ..SynthesisReport::default()
    };
    Ok((Mapping { name, area, delay_ns: delay, depth }, report))
}

/// The shortest clock period that meets the constraints, and the path that sets it.
fn time(flow: &mut Flow, liberty: &PlainLibrary, name: &str) -> Result<(f64, Option<String>)> {
    let block = flow.block;
    let (driver, load) = surroundings(block, liberty);
    let driven = driven_ports(block);
    let script = format!(
        "read_liberty cells.lib
read_verilog {name}.v
link_design {}
read_sdc constraints.sdc
set_cmd_units -time ns -capacitance pF
set_driving_cell -lib_cell {} [get_ports {{{driven}}}]
set_load {} [all_outputs]
report_checks -digits 4
exit
",
        block.top,
        driver,
        load / 1000.0
    );
    let file = format!("{name}.tcl");
    flow.folder.write(&file, script)?;
    let log = flow
        .run(Tool::STA, &["-no_splash", "-no_init", &file], &format!("{name}-sta.log"))?
        .checked()?;
    let lines = || log.text.lines().map(str::trim);
    let slack = lines()
        .find(|line| line.contains("slack ("))
        .and_then(|line| line.split(' ').next()?.parse::<f64>().ok());
    let end =
        |label: &str| lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next());
    let path =
        end("Startpoint:").zip(end("Endpoint:")).map(|(start, end)| format!("{start} to {end}"));
    let period = period_ns(flow.options.clock_mhz);
    // OpenSTA exits with 0 after an error.
    match slack {
        _ if lines().any(|line| line.starts_with("Error")) => Err(log.failure()),
        Some(slack) => Ok((((period - slack) * 1e4).round() / 1e4, path)),
        None if log.text.contains("No paths found") => Ok((0.0, None)),
        None => Err(log.failure()),
    }
}
