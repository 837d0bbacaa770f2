"""The tables of docs/systems.md and docs/records.md: each result beside what was known before."""
import json
from collections.abc import Iterator
from typing import Any

from measure import measure
from pages import cells
from product import ROOT, Product, each, table

# Bases that get fewer digits by a closed form. The others have a shipped rule.
CLOSED_FORMS = ["-2+i", "x^2+2x+3", "x^2+3x+4", "x^2-4x-3", "x^2-5x-4", "x^2-7x-6"]
TRIBONACCI = 1.8392867552141612
Coordinates = tuple[int, int, int]


def size(digits: dict[str, int]) -> int:
    return digits["max"] - digits["min"] + 1


def length(window: dict[str, int] | None) -> str:
    return str(window["memory"] + window["anticipation"] + 1) if window else "none"


def cell(product: Product, options: str) -> list[str]:
    """Area, delay and the seconds that it takes."""
    run = product.generate(f"{options} --width 16")
    figures = measure("dut", run.report["files"][:1], [], False)
    return [f"{figures['area']:,.0f}", f"{figures['delay']:.2f}", f"{run.seconds:.0f}"]


def explain(product: Product, options: str) -> dict[str, Any]:
    return product.run("explain", *options.split()).report


def bound_and_windows(product: Product, options: str) -> list[object]:
    best, paper = explain(product, options), explain(product, f"{options} --method paper")
    return [best["lower_bound"], length(paper["window"]), length(best["shortest_window"])]


def windows(section: str, product: Product) -> str:
    """The page itself says which systems it lists."""

    def row(old: list[str]) -> list[object]:
        base, digits = (cell.strip("`") for cell in old[:2])
        return [*old[:2], *bound_and_windows(product, f"--base {base} --digits {digits}"), *old[5:]]

    head, _, *listed = cells(section)
    return table(head, each(row, listed))


def fewest(product: Product) -> str:
    def row(base: str) -> list[object] | None:
        usual = explain(product, f"--base {base}")
        if size(usual["smallest"]) == size(usual["digits"]):
            return None
        options = f"--base {base} --digits fewest"
        digits = usual["smallest"]
        alphabet, sizes = f"{digits['min']}..{digits['max']}", f"{size(digits)}, {size(usual['digits'])}"
        known = bound_and_windows(product, f"--base {base} --digits {alphabet}")
        return [f"`{base}`", f"`{alphabet}`", *known, sizes, *cell(product, options)[:2]]

    files = sorted((ROOT / "generator/src/rule/shipped").glob("*.json"))
    shipped = dict.fromkeys(json.loads(file.read_text())["base"] for file in files)
    head = ["base", "digits", "lower bound", "window in the paper", "ours", "digits, and the default's", "area", "delay"]
    return table(head, filter(None, each(row, [*CLOSED_FORMS, *shipped])))


def ring_digits(product: Product) -> str:
    def row(options: str, carries: str, window: str) -> list[object]:
        answer = explain(product, options)
        stages = answer["ring_rule"]["stages"]
        digits = f"`{answer['digit_set']}`" if "digit_set" in answer else f"{options.split()[3]}, span {answer['span']}"
        ours = [" ".join(str(len(stage["carries"])) for stage in stages), max(stage["marks"] for stage in stages), len(stages) + 1]
        return [f"`{answer['base']}`", digits, carries or "none", window or "none", *ours, *cell(product, options)]

    lines = (ROOT / "bench/ring-digits.tsv").read_text().splitlines()
    head = ["base", "digits", "published: carries", "window", "ours: carries of each stage", "most marks", "window", "area", "delay", "seconds"]
    return table(head, [row(*line.split("\t")) for line in lines if line.startswith("--")])


def times(value: Coordinates) -> Coordinates:
    return value[2], value[0] + value[2], value[1] + value[2]


def greedy_places(value: Coordinates) -> Iterator[int]:
    """The powers of Tribonacci's number that add up to a value. Floats only choose them: what is left is exact."""

    def is_one_or_more(own: Coordinates) -> bool:
        return own[0] + own[1] * TRIBONACCI + own[2] * TRIBONACCI**2 > 1 - 1e-9

    place = 0
    while is_one_or_more(value):
        value, place = (value[1] - value[0], value[2] - value[0], value[0]), place + 1
    while any(value):
        value, place = times(value), place - 1
        if is_one_or_more(value):
            value = value[0] - 1, value[1], value[2]
            yield place


def tribonacci(_: Product) -> str:
    sums: set[Coordinates] = {(0, 0, 0)}
    rows = []
    for span in range(1, 10):
        sums = {(first + digit, second, third) for first, second, third in map(times, sums) for digit in range(5)}
        places = {place for value in sums for place in greedy_places(value)}
        above, below = max(places) + 1 - span, -min(places)
        rows.append([span, f"{len(sums):,}", above, below, "yes" if above + below <= span else "no"])
    return table(["span", "values of a block's sum", "places above", "below", "an adder"], rows[-3:])
