"""Figures from the product's own `synth` and `compare`."""
from product import ROOT, Product, each, table


def crossover(product: Product) -> str:
    plot = ROOT / "docs/crossover.svg"
    report = product.run("compare", "--base", "2", "--widths", "4,8,16,32,64,128,256", "--svg", str(plot)).report
    names = ["carry-free", *(other["design"] for other in report["points"][0]["binary"])]
    rows = []
    for point in report["points"]:
        designs = [point["carry_free"], *point["binary"]]
        rows.append([point["width"], *(f"{each['delay_ns']:.2f} ns, {each['area']:,.0f} µm²" for each in designs)])
    return f"{table(['digits', *names], rows)}\n{report['verdict']}\n"


def targets(product: Product) -> str:
    families = ["ice40", "ecp5", "xilinx", "gowin"]

    def row(base: str) -> list[str]:
        manifest = product.generate(f"--base {base} --width 16").report["manifest"]
        *fpgas, asic = (product.run("synth", manifest, "--target", name).report for name in [*families, "asic"])
        luts = [f"{report['luts']} / {report['depth']}" for report in fpgas]
        return [f"`{base}`", *luts, f"{asic['area']:,.0f} µm², {asic['delay_ns']:.2f} ns"]

    return table(["base", *families, "asic"], each(row, ["2", "10", "2i", "phi"]))


def fmax(product: Product) -> str:
    block = "--base 2 --op accumulate --from-digits 0..1 --target ice40 --pnr".split()

    def row(width: int) -> list[object]:
        report = product.run("synth", *block, "--width", str(width), "--keep", f"accumulator{width}").report
        return [width, f"{report['logic_cells']:,}", f"{report['whole_fmax_mhz']:.0f}", f"{report['fmax_mhz']:.0f}"]

    return table(["digits", "cells", "MHz", "MHz without the controls"], each(row, [64, 256, 512]))
