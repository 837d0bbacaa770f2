//! Each rival does the design's job, cycle for cycle, in Icarus.

use carryfree_generator::internal::Control;
use carryfree_generator::{Method, Op, Request};
use carryfree_tools::{Runner, Scratch, Source, Tool};

use super::entrants::Entrants;
use super::pipelined::pipelined;
use super::rival::Rival;
use crate::block::Block;

const CYCLES: usize = 400;

/// Ports are joined by their order. A result has 64 bits of `zSIDE`.
fn instance(block: &Block, side: usize) -> String {
    let controls = block.controls.iter().map(|name| format!(".{name}({name})"));
    let flags = block.flags.iter().map(|name| format!(".{name}({name}[{side}])"));
    let inputs = (block.inputs.iter().enumerate())
        .map(|(index, (name, bits))| format!(".{name}(x[{} +: {bits}])", 64 * index));
    let outputs = (block.outputs.iter().enumerate())
        .map(|(index, (name, bits))| format!(".{name}(z{side}[{} +: {bits}])", 64 * index));
    let pins: Vec<_> = controls.chain(flags).chain(inputs).chain(outputs).collect();
    format!("{} side{side} ({});", block.top, pins.join(", "))
}

/// Whether the low `bits` of each result are the same. Streams are given an item when both are ready.
fn agree(one: &Block, other: &Block, bits: usize) -> bool {
    let (first, second, outputs) = (instance(one, 0), instance(other, 1), one.outputs.len());
    let (is_stream, latency) = (u8::from(one.controls.contains(&Control::InValid)), one.latency);
    let bench = format!(
        "module bench;
           reg clk = 0, rst, en, clear, sub, offers, in_last, out_ready;
           wire [1:0] in_ready, out_valid;
           wire in_valid = offers && &in_ready;
           reg [1023:0] x, taken0 [0:{CYCLES}], taken1 [0:{CYCLES}];
           wire [1023:0] z0, z1;
           wire [1023:0] mask = {{{outputs}{{~(~64'd0 << {bits})}}}};
           integer cycle, k, count0 = 0, count1 = 0, checked = 0;
           {first} {second}
           initial begin
             for (cycle = 0; cycle < {CYCLES}; cycle = cycle + 1) begin
               for (k = 0; k < 16; k = k + 1) x[64*k +: 64] = $random % 5 ? {{$random, $random}} : $random % 2;
               rst = cycle % 150 == 0; en = cycle < {latency} || $random % 4; clear = !($random % 9);
               sub = $random; offers = $random % 4 != 0; in_last = !($random % 4); out_ready = $random % 3 != 0;
               #1;
               if (!{is_stream} && cycle >= {latency}) begin
                 if ((z0 & mask) !== (z1 & mask) || (^z0[0]) === 1'bx) $fatal;
                 checked = checked + 1;
               end
               if ({is_stream} && out_ready && !rst) begin
                 if (out_valid[0]) begin taken0[count0] = z0 & mask; count0 = count0 + 1; end
                 if (out_valid[1]) begin taken1[count1] = z1 & mask; count1 = count1 + 1; end
               end
               while (checked < count0 && checked < count1) begin
                 if (taken0[checked] !== taken1[checked]) $fatal;
                 checked = checked + 1;
               end
               if (rst) begin count0 = checked; count1 = checked; end
               clk = 1; #1 clk = 0;
             end
             if (checked < 15) $fatal;
           end
         endmodule"
    );
    let sources = one.sources.iter().chain(&other.sources).map(|source| &source.text[..]);
    let (folder, runner) = (Scratch::new().unwrap(), Runner::default());
    folder.write("all.v", sources.collect::<String>() + &bench).unwrap();
    runner.run(Tool::IVERILOG, &["all.v"], &folder, "log").and_then(|log| log.checked()).unwrap();
    runner.run(Tool::VVP, &["a.out"], &folder, "log").unwrap().succeeded()
}

fn entered(request: Request, target: &str) -> (Block, Entrants) {
    let design = request.name("ours").generate().unwrap();
    let source = Source { name: "ours.v".into(), text: design.verilog().into() };
    let block = Block::new(design.manifest(), vec![source]).unwrap();
    let entrants = Entrants::of(&block, design.manifest(), target.parse().unwrap()).unwrap();
    (block, entrants)
}

#[test]
fn a_formulas_rivals_give_its_results_at_its_latency() {
    let mixed = "z = a*b - 11*c + 11*a - 45*b + 7; w = a < b ? max(a, c) >> 1 : popcount(c); v:u3 = wrap(-a - c); e = a == c";
    let mac = "z:s30 = accumulate(a*b)";
    let mean = "let s:s20 = accumulate(a - c); n:u4 = accumulate(1); z = 3*s + n";
    for (expr, stages, stream, target) in [
        (mixed, 2, false, "ecp5"),
        (mixed, 9, false, "ice40"),
        (mixed, 4, true, "ice40"),
        ("z = d - (d >> 3) - a", 8, true, "ice40"),
        (mac, 1, false, "ice40"),
        (mac, 8, false, "ice40"),
        (mac, 1, true, "ice40"),
        (mac, 8, true, "ice40"),
        (mean, 7, true, "ice40"),
        ("s:u20 = accumulate(a); t:s24 = accumulate(s - b); z = t + c", 7, false, "ice40"),
    ] {
        let request = Request::default().input("a,b:s5").input("c:u4").input("d:u30").expr(expr);
        let stalls = !stream && !expr.contains("accumulate");
        let request = request.stages(stages).stream(stream).enable(stalls);
        let (design, entrants) = entered(request.shaped_for(target.parse().unwrap()), target);
        assert_eq!(entrants.pipelined.is_some(), stages > 1, "{expr} in {stages}");
        for (name, rival) in entrants.plain.iter().chain(&entrants.pipelined) {
            assert!(agree(&design, rival, 63), "{name}: {expr} in {stages}, stream {stream}");
        }
    }
}

#[test]
fn a_total_with_its_way_back_gives_what_its_rivals_do() {
    for stream in [false, true] {
        let request = Request::new("2").digits("0..2").op(Op::Accumulate).from_digits("0..1");
        let request = request.width(40);
        let (_, entrants) = entered(request.stream(stream), "ice40");
        let (whole, skewed) = (entrants.way_back.unwrap().unwrap(), entrants.pipelined.unwrap().1);
        assert!(whole.latency == skewed.latency && agree(&whole, &skewed, 40), "{stream}");
        // Without a handshake, the plain total is two cycles ahead.
        assert_eq!(agree(&whole, &entrants.plain[0].1, 40), stream);
    }
}

#[test]
fn a_rows_pipelined_rival_gives_what_the_plain_one_does() {
    for (op, stream) in
        [(Op::Add, true), (Op::Sub, false), (Op::AddSub, true), (Op::Neg, false), (Op::Sum, false)]
    {
        let request = Request::new("10").method(Method::Paper).op(op).width(6).stages(4);
        let request = request.stream(stream).enable(!stream);
        let request = if op == Op::Sum { request.operands(3) } else { request };
        let rival = Rival::of(request.generate().unwrap().manifest()).unwrap();
        let (_, cut) = pipelined(&rival.as_formula(4).unwrap(), false).unwrap();
        assert!(agree(&rival.block(rival.styles(false)[0]), &cut, rival.words()[0]), "{op}");
    }
}
