//! Two different adders in one rust-hdl design. This simulates it, and prints its Verilog:
//!
//!     cargo run --example rust_hdl --features rust-hdl > top.v

use carryfree::rust_hdl::Adder;
use carryfree::{Method, Request, Result, decode};
use rust_hdl_core::prelude::*;

#[derive(LogicBlock)]
struct Top {
    pub a: Signal<In, Bits<16>>,
    pub b: Signal<In, Bits<16>>,
    pub c: Signal<In, Bits<16>>,
    pub d: Signal<In, Bits<16>>,
    /// a + b, in base 10.
    pub sum: Signal<Out, Bits<20>>,
    /// 2a, from a second instance of that adder.
    pub double: Signal<Out, Bits<20>>,
    /// c + d, in base phi.
    pub golden_sum: Signal<Out, Bits<56>>,
    decimal: Adder<16, 16, 20>,
    doubler: Adder<16, 16, 20>,
    golden: Adder<16, 16, 56>,
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        self.decimal.x.next = self.a.val();
        self.decimal.y.next = self.b.val();
        self.sum.next = self.decimal.z.val();
        self.doubler.x.next = self.a.val();
        self.doubler.y.next = self.a.val();
        self.double.next = self.doubler.z.val();
        self.golden.x.next = self.c.val();
        self.golden.y.next = self.d.val();
        self.golden_sum.next = self.golden.z.val();
    }
}

fn request(base: &str) -> Request {
    Request::new(base).digits("-6..6").encoding("binary").method(Method::General).width(4)
}

fn top() -> Result<Top> {
    let decimal = request("10").generate()?;
    let mut top = Top {
        a: Signal::default(),
        b: Signal::default(),
        c: Signal::default(),
        d: Signal::default(),
        sum: Signal::default(),
        double: Signal::default(),
        golden_sum: Signal::default(),
        decimal: Adder::new(decimal.clone())?,
        doubler: Adder::new(decimal)?,
        golden: Adder::new(request("phi").generate()?)?,
    };
    for input in [&mut top.a, &mut top.b, &mut top.c, &mut top.d] {
        input.connect();
    }
    top.connect_all();
    Ok(top)
}

/// The exact value of some digits, the last of which weighs `base^lowest`.
fn value(base: &str, digits: &[i128], lowest: i32) -> Result<String> {
    let mut numeral: Vec<_> = digits.iter().map(i128::to_string).collect();
    if lowest < 0 {
        numeral.insert(digits.len() - lowest.unsigned_abs() as usize, ".".into());
    }
    Ok(decode(&Request::new(base), &numeral.join(" "))?.value)
}

/// Applies two numerals to both adders, lets rust-hdl's simulator settle, and checks each value.
fn add(top: &mut Top, x: [i128; 4], y: [i128; 4]) -> Result<()> {
    (top.a.next, top.b.next) = (top.decimal.pack_x(&x)?, top.decimal.pack_y(&y)?);
    (top.c.next, top.d.next) = (top.golden.pack_x(&x)?, top.golden.pack_y(&y)?);
    assert!(simulate(top, 20), "the design settles");
    let lowest = top.golden.design().manifest().ports[2].lowest;
    let results = [
        ("10", top.decimal.unpack_z(top.sum.val())?, 0, y),
        ("10", top.doubler.unpack_z(top.double.val())?, 0, x),
        ("phi", top.golden.unpack_z(top.golden_sum.val())?, lowest, y),
    ];
    for (base, z, lowest, y) in results {
        let sum = [0, 1, 2, 3].map(|place| x[place] + y[place]);
        assert_eq!(value(base, &z, lowest)?, value(base, &sum, 0)?);
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut top = top()?;
    add(&mut top, [5, -3, 2, 6], [4, 4, -5, 6])?;
    print!("{}", generate_verilog(&top));
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    #[test]
    fn both_simulators_give_the_same_right_bits() -> Result<()> {
        let (mut top, mut random) = (top()?, fastrand::Rng::with_seed(1));
        let mut bench = String::from(
            "module bench;\n reg [15:0] a, b, c, d; wire [19:0] sum, double; wire [55:0] golden_sum;\n\
             top top(a, b, c, d, sum, double, golden_sum);\n initial begin\n",
        );
        let mut wanted = String::new();
        for _ in 0..100 {
            let [x, y] = [(); 2].map(|()| [(); 4].map(|()| random.i128(-6..=6)));
            add(&mut top, x, y)?;
            for (name, input) in [("a", &top.a), ("b", &top.b), ("c", &top.c), ("d", &top.d)] {
                bench += &format!("{name} = {}; ", input.val().to_u32());
            }
            bench += "#1 $display(\"%0d %0d %0d\", sum, double, golden_sum);\n";
            let (sum, double) = (top.sum.val().to_u32(), top.double.val().to_u32());
            wanted += &format!("{sum} {double} {}\n", top.golden_sum.val().to_u64());
        }
        let folder = tempfile::tempdir().unwrap();
        let verilog = generate_verilog(&top) + &bench + "end\nendmodule\n";
        std::fs::write(folder.path().join("all.v"), verilog).unwrap();
        let script = "iverilog -o all all.v && vvp all";
        let run = Command::new("sh").args(["-c", script]).current_dir(&folder).output().unwrap();
        let errors = String::from_utf8_lossy(&run.stderr);
        assert!(run.status.success(), "{errors}\n`scripts/test` installs the tools");
        assert_eq!(String::from_utf8_lossy(&run.stdout), wanted);
        Ok(())
    }

    #[test]
    fn wrong_widths_and_registers_are_refused() -> Result<()> {
        let narrow = Adder::<8, 8, 8>::new(request("10").generate()?).err().unwrap();
        assert_eq!(narrow.help(), Some("write Adder<16, 16, 20>"));
        assert!(Adder::<16, 16, 20>::new(request("10").stages(1).generate()?).is_err());
        Ok(())
    }
}
