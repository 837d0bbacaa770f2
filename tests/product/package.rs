//! The SystemVerilog package says what the manifest does.

use serde_json::Value;

use crate::support::Folder;

/// Runs some statements, in which `m_pkg` is imported and `must` fails unless its argument holds.
#[track_caller]
fn holds(folder: &Folder, declarations: &str, statements: &str) {
    folder.write(
        "user.sv",
        format!(
            "module user; import m_pkg::*; {declarations}
             task must(input logic fact, input int case_number); if (fact !== 1) $fatal(1, \"%0d\", case_number); endtask
             initial begin {statements} $display(\"PASS\"); end endmodule\n"
        ),
    );
    folder.run("iverilog -g2012 -o user m_pkg.sv m.v user.sv").exits(0);
    folder.run("vvp user").exits(0).says("PASS");
    let lint = folder.run("verilator --lint-only -Wall m_pkg.sv m.v").exits(0);
    assert_eq!(lint.stderr, "");
}

fn first_port(folder: &Folder) -> Value {
    folder.json("m.json")["ports"][0].take()
}

#[test]
fn a_users_code_adds_digits_with_no_number_of_its_own() {
    for options in [
        "--base 10",
        "--base -2 --encoding thermometer",
        "--base 4 --encoding sign-magnitude",
        "--base 2^40",
        "--base 2^40 --encoding sign-magnitude",
        "--base 2^12 --digits -4096..4095 --encoding weights:-1,2,4,8,16,32,64,128,256,512,1024,2048,-4096,1",
    ] {
        let folder = Folder::new();
        folder.generate("m", &format!("{options} --width 1 --effort quick --emit package"));
        let base = options.split(' ').nth(1).unwrap().replace("2^", "128'sd1 <<< ");
        let declarations = "x_port_t x; y_port_t y; z_port_t z; m dut (.x(x), .y(y), .z(z));
            logic signed [127:0] a, total; z_code_t code;";
        let statements = format!(
            "for (int k = 0; k < 40; k++) begin
               a = X_MIN + (X_MAX - X_MIN) * k / 39;
               x = x_pack(a); y = y_pack(k % 2 ? Y_MAX : Y_MIN);
               #1 must(x_is_legal(x) && x_unpack(x) == a && $bits(dut.z) == Z_WIDTH, k);
               total = 0;
               for (int j = Z_DIGITS - 1; j >= 0; j--) begin
                 code = z[Z_DIGIT_BITS*j +: Z_DIGIT_BITS];
                 must(z_is_legal(code), k);
                 total = total * ({base}) + z_unpack(code);
               end
               must(total == a + y_unpack(y) && Z_LOWEST == 0 && LATENCY == 0, k);
             end"
        );
        holds(&folder, declarations, &statements);
    }
}

#[test]
fn a_point_is_packed_from_its_coordinates() {
    let folder = Folder::new();
    folder.generate(
        "m",
        "--base 2i --digits {0,±1,±i,±(1+i),±(1-i)} --width 2 --effort quick --emit package",
    );
    let port = first_port(&folder);
    let check = |(code, point): (usize, &Value)| match point.as_array().map(Vec::as_slice) {
        Some([c0, c1]) => format!(
            "must(x_is_legal({code}) && x_unpack({code}, 0) == {c0} && x_unpack(x_pack({c0}, {c1}), 1) == {c1}, {code});"
        ),
        _ => format!("must(!x_is_legal({code}), {code});"),
    };
    let checks: String =
        port["coordinates"].as_array().unwrap().iter().enumerate().map(check).collect();
    holds(&folder, "", &format!("{checks} must(X_DENOMINATOR == {}, -1);", port["denominator"]));
}

#[test]
fn a_formulas_words_have_their_widths_and_signs_and_names_that_differ_in_case_stay_apart() {
    let folder = Folder::new();
    folder.generate(
        "m",
        "--in a:s5 --in A:bcd2 --expr z:s9=a+A --stages 2 --effort quick --emit package",
    );
    let facts =
        "a = -3; must(a < 0 && a_WIDTH == 5 && A_WIDTH == 8 && Z_WIDTH == 9 && LATENCY == 2, 0);
        must(A_is_legal(9) && !A_is_legal(10), 1);";
    holds(&folder, "a_port_t a;", facts);
}
