"""Formulas: their area and delay beside plain Verilog, and the time that they take."""
import random
import tempfile
from pathlib import Path
from typing import NamedTuple

from measure import measure
from product import ROOT, Product, Run, each, table


class Formula(NamedTuple):
    name: str
    inputs: str
    expr: str

    def generate(self, product: Product, *options: str) -> Run:
        out = tempfile.mkdtemp(dir=product.folder)
        return product.run("generate", "--in", self.inputs, "--expr", self.expr, "--name", self.name, "--out", out, *options)


OTHERS = [
    Formula("mul24x10", "a:s24 b:u10", "z = a*b"),
    Formula("low32", "a,b:u32", "z:u32 = wrap(a*b)"),
    Formula("preadd", "a,d:s12 b:s10 c:s24", "z = (a + d)*b + c"),
    Formula("norm", "x,y,w:s10", "z = x*x + y*y + w*w"),
    Formula("horner", "x:u8 a,b,c:s8", "z = (a*x + b)*x + c"),
    Formula("lerp", "a,b:u8 t:u8", "z = a + round((b - a)*t, 8)"),
    Formula("luma", "r,g,b:u8", "z:u8 = fit(round(77*r + 150*g + 29*b, 8))"),
    Formula("times", "x:u16", "p = 2841*x; q = 2676*x; r = 2408*x; s = 1609*x; t = 1108*x; u = 565*x"),
    Formula("sad", "a[4],b[4]:u8", "z = abs(a0 - b0) + abs(a1 - b1) + abs(a2 - b2) + abs(a3 - b3)"),
    Formula("addsub", "a,b:s32 m:u1", "z = m ? a - b : a + b"),
    Formula("bounds", "a,b,c:u32", "less = a + b < c; same = a + b == c"),
    Formula("fir16", "x[16]:s10", "z:s10 = saturate(round(dot([5,-9,-21,14,67,-31,190,411,411,190,-31,67,14,-21,-9,5], x), 10))"),
]


def figures(top: str, file: str) -> tuple[float, float]:
    found = measure(top, [file], [], with_luts=False)
    return found["area"], found["delay"]


def cells(area: float, delay: float) -> list[str]:
    return [f"{area:,.0f}", f"{delay:.2f}", f"{area * delay:,.0f}"]


def verdict(area: float, delay: float, max_delay: float, max_product: float) -> list[str]:
    worst = max(delay / max_delay, area * delay / max_product)
    return [f"{max_delay:.2f}, {max_product:,.0f}", "yes" if worst <= 1 else "within 5%" if worst <= 1.05 else "no"]


def targets() -> list[tuple[Formula, float, float]]:
    lines = [line.split("\t") for line in (ROOT / "bench/datapaths.tsv").read_text().splitlines() if line[0] != "#"]
    return [(Formula(*line[:3]), float(line[3]), float(line[4])) for line in lines[1:]]


def beside_plain(product: Product, formula: Formula) -> tuple[tuple[float, float], list[str]]:
    """Our figures, and a row of the table. The rival is the one that `compare` writes."""
    report = formula.generate(product).report
    kept = Path(report["manifest"]).with_name("kept")
    product.run("compare", report["manifest"], "--keep", str(kept))
    ours = figures(formula.name, report["files"][0])
    plain = figures("carryfree__plain", str(next(kept.glob("*/rtl/plain.v"))))
    ratio = ours[0] * ours[1] / (plain[0] * plain[1])
    return ours, [f"`{formula.inputs}`", f"`{formula.expr}`", *cells(*ours), *cells(*plain), f"{ratio:.2f}"]


HEAD = ["in", "formula", "area", "delay", "product", "plain: area", "delay", "product", "ours / plain"]


def with_targets(product: Product) -> str:
    def row(target: tuple[Formula, float, float]) -> list[str]:
        formula, max_delay, max_product = target
        (area, delay), shown = beside_plain(product, formula)
        return [*shown, *verdict(area, delay, max_delay, max_product)]

    return table([*HEAD, "target", "met"], each(row, targets()))


def others(product: Product) -> str:
    return table(HEAD, each(lambda formula: beside_plain(product, formula)[1], OTHERS))


def options(product: Product) -> str:
    mac = Formula("mac", "a,b:s16 c:s32", "z = a*b + c")

    def row(option: str) -> list[object]:
        report = product.run("synth", mac.generate(product, *option.split()).report["manifest"], "--target", "asic").report
        return [f"`{option}`", f"{report['area']:,.0f}", f"{report['delay_ns']:.2f}", report["flip_flops"]]

    goals = [f"--optimize {goal}" for goal in ("balanced", "delay", "area")]
    return table(["option", "area", "delay", "register bits"], each(row, goals + [f"--stages {count}" for count in (1, 2, 3, 4, 8)]))


def speed(product: Product) -> str:
    draw = random.Random(1)

    def taps(count: int) -> Formula:
        return Formula(f"{count} taps of 16 bits", f"x[{count}]:s16", f"z = dot({[draw.randint(-32768, 32767) for _ in range(count)]}, x)")

    def row(formula: Formula) -> list[object]:
        made = formula._replace(name="dut").generate(product)
        proof, run = (product.run(command, made.report["manifest"]) for command in ("prove", "sim"))
        shown = [f"{step.seconds:.1f} s, {step.megabytes:.0f} MB" for step in (made, proof)]
        return [formula.name, *shown, f"{run.seconds:.1f} s, {run.report['vectors']:,} vectors"]

    runs = [formula.generate(product) for formula, _, _ in targets()]
    products = [Formula(f"{bits}-bit product", f"a,b:s{bits}", "z = a*b") for bits in (16, 64, 81, 256)]
    rows = [row(formula) for formula in [*products, taps(51), taps(512)]]
    most = f"{max(run.seconds for run in runs):.1f} s and {max(run.megabytes for run in runs):.0f} MB"
    return f"{table(['formula', '`generate`', '`prove`', '`sim`, in Icarus'], rows)}\nNo formula with a target takes `generate` more than {most}.\n"
