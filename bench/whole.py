"""Whole clocked designs, with every path counted."""
import shlex
import tempfile
from typing import Any

from fmax import fmax
from product import ROOT, Product, each, table

RIVALS = str(ROOT / "bench/baselines/clocked.v")


def rows(name: str) -> list[list[str]]:
    lines = (ROOT / "bench" / name).read_text().splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")][1:]


def generated(product: Product, family: str, mhz: str, options: str) -> dict[str, Any]:
    out = tempfile.mkdtemp(dir=product.folder)
    return product.run("generate", *shlex.split(options), "--for", family, "--mhz", mhz, "--name", "dut", "--out", out).report


def with_targets(product: Product) -> str:
    def row(target: list[str]) -> list[object]:
        options, rival, mhz, cells = target
        design, (top, *parameters) = generated(product, "ice40", mhz, options), rival.split()
        ours, theirs = fmax("dut", design["files"][:1], []), fmax(top, [RIVALS], parameters)
        worst = max(float(mhz) / ours.mhz, ours.cells / float(cells))
        met = "yes" if worst <= 1 else "within 5%" if worst <= 1.05 else "no"
        figures = [f"{ours.mhz:.0f}", f"{ours.cells:,}", design["latency"], f"`{rival}`", f"{theirs.mhz:.0f}", f"{theirs.cells:,}"]
        return [f"`{options}`", *figures, f"{mhz}, {cells}", met]

    head = ["options", "MHz", "cells", "latency", "rival", "MHz", "cells", "target", "met"]
    return table(head, each(row, rows("clocked.tsv")))


def reached(product: Product, name: str) -> str:
    def row(request: list[str]) -> tuple[list[object], float]:
        family, mhz, options = request
        design = generated(product, family, mhz, options)
        if family == "asic":
            found = 1000 / product.run("synth", design["manifest"]).report["delay_ns"]
        else:
            found = fmax("dut", design["files"][:1], [], family).mhz
        figures = [design["latency"], mhz, f"{design['report']['clock']['mhz']:.0f}", f"{found:.0f}"]
        return [family, f"`{options}`", *figures], found / float(mhz)

    found = each(row, rows(name))
    shares = [share for _, share in found]
    summary = f"{sum(share >= 1 for share in shares)} of {len(shares)} reach their clock. The worst reaches {min(shares):.0%} of it."
    return f"{table(['for', 'options', 'latency', 'asked, MHz', 'model', 'measured'], [row for row, _ in found])}\n{summary}\n"


def formula_clocks(product: Product) -> str:
    return reached(product, "clocks.tsv")


def other_clocks(product: Product) -> str:
    return reached(product, "other-clocks.tsv")
