use super::VhdlDesign;
use super::names::{NameOwner, Spellings, verbatim};
use crate::contract::Control;
use crate::netlist::module::{Expr, Infix, Module, Net, Size, Statement, Terminal};
use crate::netlist::testing::{graph, module};

fn with(name: &str, ports: &[&str], statements: Vec<Statement>) -> Module {
    let terminals = ports.iter().map(|&port| Terminal::input(Net::of(port, 4))).collect();
    Module { name: name.into(), terminals, statements, ..Module::default() }
}

fn text(module: Module) -> String {
    let modules = [module];
    VhdlDesign::new(&[], &modules).unwrap().entities(&modules, "operators")
}

#[test]
fn a_users_name_that_vhdl_will_not_take_is_refused_with_the_reason() {
    for (name, ports, words) in [
        ("m", &["a", "Next"][..], "Next cannot name a port in VHDL: it is a reserved word"),
        (
            "m",
            &["a", "A"],
            "A cannot name a port in VHDL: VHDL ignores case, and so takes it for a",
        ),
        ("m", &["_a"], "underscore"),
        ("m", &["a__b"], "underscore"),
        ("m", &["Work"], "would hide"),
        ("abs", &["a"], "abs cannot name an entity"),
        ("Z", &["z"], "Z cannot name an entity in VHDL: VHDL ignores case"),
    ] {
        let refusal = VhdlDesign::new(&[], &[with(name, ports, vec![])]).err().unwrap();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
}

#[test]
fn our_names_give_way_and_a_librarys_keep_their_spelling() {
    let own = ["GROUP", "t_", "t", "T", "A", "_2", "Reg", "M", "T_1"];
    let wires = own.iter().map(|&name| Statement::Wire(Net::of(name, 1), None)).collect();
    let names = Spellings::of(&with("m", &["a"], wires), NameOwner::User);
    let spelt = ["GROUP_1", "t_2", "t", "T_3", "A_1", "v2", "Reg_1", "M_1", "T_1"];
    assert_eq!(own.map(|name| names.get(name)), spelt);
    assert_eq!(["INVX1", "hd__inv", "IN"].map(verbatim), ["INVX1", "\\hd__inv\\", "\\IN\\"]);
}

#[test]
fn slices_have_both_ends_and_a_joined_target_is_taken_apart() {
    let n = || Size::from("N");
    let half = n().with(Infix::Below, 2).choose(1, n() / 2).digits_of(3);
    let statements = vec![
        Statement::Wire(Net::digits("row", n() + 1, 4), None),
        Statement::Wire(Net::digits("low", n(), 4), None),
        Statement::Wire(Net::vector("top", 3), Some(Expr::digit("row", n() - 1, 4))),
        Statement::Wire(Net::vector("lone", 0), Some(Expr::down("row", half, 1))),
        Statement::Assign(Expr::joined(["top".into(), "low".into()]), "row".into()),
    ];
    let text = text(Module { parameters: vec![("N".into(), 2)], ..with("m", &["a"], statements) });
    for line in [
        "signal row : std_logic_vector(4*N+3 downto 0);",
        "top <= row(4*N-1 downto 4*N-4);",
        "lone <= row(3*(pick(N < 2, 1, N/2)));",
        "low <= row(4*N-1 downto 0);",
        "top <= row(4*N+3 downto 4*N);",
    ] {
        assert!(text.contains(line), "no {line} in\n{text}");
    }
}

#[test]
fn a_port_may_have_the_name_of_one_of_our_functions() {
    let choice = Expr::mux(Expr::bit("mux", 0), "mux".into(), Expr::code(4, 5)).invert_if(true);
    let text = text(with("m", &["mux"], vec![Statement::Wire(Net::of("t", 4), Some(choice))]));
    assert!(text.contains("t <= not work.operators.mux(mux(0), mux, \"0101\");"), "{text}");
}

#[test]
fn registers_are_printed_with_their_reset_and_their_enable() {
    let cell = graph(
        "a = input 0 0; b = input 0 1; c = signed-at-least -1 a b; r = register 1 1 c; z = wire z 0 r",
    );
    let text = text(module(&cell, &[Control::Clock, Control::Reset, Control::Enable]));
    let wanted = "\
architecture rtl of m is
  signal r1, n1 : std_logic;
begin
  n1 <= signed_at_least(x, \"11\");
  z <= r1;

  process (clk)
  begin
    if rising_edge(clk) then
      if rst = '1' then
        r1 <= '1';
      elsif en = '1' then
        r1 <= n1;
      end if;
    end if;
  end process;
end architecture rtl;

";
    assert!(text.ends_with(wanted), "{text}");
}
