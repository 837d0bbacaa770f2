"""Converters, signs, normal forms and formulas of numerals: their area and delay."""
import shlex
import tempfile

from datapaths import cells, figures, verdict
from product import ROOT, Product, each, table

BASES = ["2", "-2", "10", "2i", "-1+i", "3/2", "phi", "1+sqrt(2)"]
BLOCKS = {
    "`z = x*y`": "--in x,y:d8 --expr z=x*y",
    "`sign`": "--op sign --width 16",
    "`comparator`": "--op comparator --width 16",
    "`normalise`": "--op normalise --width 16",
}


def measured(product: Product, options: str) -> tuple[float, float]:
    out = tempfile.mkdtemp(dir=product.folder)
    return figures("dut", product.run("generate", *shlex.split(options), "--name", "dut", "--out", out).report["files"][0])


def with_targets(product: Product) -> str:
    def row(target: list[str]) -> list[str]:
        name, options, max_delay, max_product = target
        ours, rival = measured(product, options), figures(name, str(ROOT / "bench/baselines/ways_out.v"))
        ratio = ours[0] * ours[1] / (rival[0] * rival[1])
        return [f"`{options}`", *cells(*ours), *cells(*rival), f"{ratio:.2f}", *verdict(*ours, float(max_delay), float(max_product))]

    lines = [line.split("\t") for line in (ROOT / "bench/ways-out.tsv").read_text().splitlines() if line[0] != "#"]
    head = ["options", "area", "delay", "product", "rival: area", "delay", "product", "ours / rival", "target", "met"]
    return table(head, each(row, lines[1:]))


def in_each_base(product: Product) -> str:
    def row(base: str) -> list[str]:
        # With negative digits, some values in base 3/2 have no customary numeral.
        system = f"--base {base} --digits 0..4" if base == "3/2" else f"--base {base}"
        found = [measured(product, f"{system} {options}") for options in BLOCKS.values()]
        return [f"`{system}`", *(f"{area:,.0f} µm², {delay:.2f} ns" for area, delay in found)]

    return table(["system", *BLOCKS], each(row, BASES))
