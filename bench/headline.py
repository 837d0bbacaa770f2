"""The README's plot and table. They repeat figures of docs/benchmark.md, and measure nothing themselves."""
import math
from typing import NamedTuple
from xml.sax.saxutils import escape

from datapaths import targets
from pages import rows
from product import ROOT, Product, table

WIDTH, HEIGHT = 760, 380
LEFT, RIGHT, TOP, BOTTOM = 70, 520, 50, 330
OURS, PLAIN, INK, GRID = "#0b62a4", "#c2570c", "#222222", "#dddddd"
# One for each formula with a target.
LABELS = {
    "mul8u": "a*b, 8 bits",
    "mul16u": "a*b, 16 bits",
    "mul16s": "a*b, 16 bits, signed",
    "mul32s": "a*b, 32 bits, signed",
    "mac16s": "a*b + c, 16 bits, signed",
    "dot4x8s": "4 products of 8 bits, summed",
    "cmul8s": "a complex product, 8 bits",
    "sq16u": "a*a, 16 bits",
    "sum8x16u": "a sum of 8 words of 16 bits",
    "sum32x16u": "a sum of 32 words of 16 bits",
    "fir8x12s": "a filter of 8 taps, 12 bits",
    "pop64": "popcount, 64 bits",
    "add64": "a + b, 64 bits",
}


class Point(NamedTuple):
    area: float
    delay: float


def row(section: str, *words: str) -> list[str]:
    """The first one that has all the words."""
    return next(cells for cells in rows(section) if all(word in " ".join(cells) for word in words))


def point(cells: list[str]) -> Point:
    return Point(*(float(cell.replace(",", "")) for cell in cells[:2]))


def price(cells: list[str]) -> float:
    return math.prod(point(cells))


def text(x: float, y: float, words: str, anchor: str = "start", more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}"{more}>{escape(words)}</text>'


def line(start: tuple[float, float], end: tuple[float, float], colour: str, more: str = "") -> str:
    return f'<path d="M{start[0]:.1f} {start[1]:.1f}L{end[0]:.1f} {end[1]:.1f}" stroke="{colour}"{more}/>'


def marks(ours: tuple[float, float], plain: tuple[float, float]) -> str:
    """Their shapes differ too, for those who do not see the colours."""
    dot = f'<circle cx="{ours[0]:.1f}" cy="{ours[1]:.1f}" r="4.5" fill="{OURS}"/>'
    return f'{dot}<rect x="{plain[0] - 4:.1f}" y="{plain[1] - 4:.1f}" width="8" height="8" fill="{PLAIN}"/>'


def plot(pairs: list[tuple[str, Point, Point]]) -> str:
    points = [each for _, *both in pairs for each in both]
    slowest = math.ceil(max(each.delay for each in points))
    least, most = min(each.area for each in points) / 1.25, max(each.area for each in points) * 1.25

    def place(own: Point) -> tuple[float, float]:
        height = math.log(own.area / least) / math.log(most / least)
        return LEFT + (RIGHT - LEFT) * own.delay / slowest, BOTTOM - (BOTTOM - TOP) * height

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for delay in range(slowest + 1):
        x = place(Point(least, delay))[0]
        parts += [line((x, TOP), (x, BOTTOM), GRID), text(x, BOTTOM + 12, str(delay), "middle")]
    for area in (step * 10**power for power in range(9) for step in (1, 2, 5)):
        if least <= area <= most:
            y = place(Point(area, 0))[1]
            parts += [line((LEFT, y), (RIGHT, y), GRID), text(LEFT - 6, y, f"{area:,}", "end")]
    for rank, (label, ours, plain) in enumerate(sorted(pairs, key=lambda pair: -pair[2].area)):
        y = TOP + (BOTTOM - TOP) * (rank + 0.5) / len(pairs)
        parts += [line(place(plain), (RIGHT + 14, y), "#aaaaaa", ' stroke-dasharray="1 3"'), text(RIGHT + 18, y, label)]
        parts += [line(place(ours), place(plain), "#777777")]
    parts += [marks(place(ours), place(plain)) for _, ours, plain in pairs]
    parts += [
        text(LEFT - 6, TOP - 26, "area, µm²", "end"),
        text((LEFT + RIGHT) / 2, BOTTOM + 32, "delay in 0.18 µm standard cells, ns", "middle"),
        marks((LEFT + 40, TOP - 26), (LEFT + 140, TOP - 26)),
        text(LEFT + 50, TOP - 26, "carryfree"),
        text(LEFT + 150, TOP - 26, "the same formula in plain Verilog"),
    ]
    start = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" font-family="sans-serif" font-size="12" fill="{INK}">'
    return "\n".join([start, "<title>Area against delay: carryfree beside plain Verilog</title>", *parts, "</svg>\n"])


def in_cells(cells: list[str]) -> str:
    return f"{cells[1]} ns, {cells[0]} µm²"


def headline(_: Product) -> str:
    measured = zip(targets(), rows("formulas"), strict=True)
    pairs = [(LABELS[target[0].name], point(cells[2:]), point(cells[5:])) for target, cells in measured]
    (ROOT / "docs/formulas.svg").write_text(plot(pairs))

    mac, bcd, step = row("formulas", "a*b + c"), row("ways-out", "bcd16"), row("ways-out", "acc:d66")
    wide, total = row("crossover", "256 "), row("whole", "accumulate(a*b)")
    decimal, golden = row("systems", "10 --digits -5..5"), row("systems", "phi --digits 0..2")
    return table(
        ["design", "carryfree", "rival", ""],
        [
            ["`a*b + c`, 16 bits, signed", in_cells(mac[2:]), in_cells(mac[5:]), "plain Verilog"],
            ["`accumulate(a*b)`, 16 bits, on an iCE40", f"{total[1]} MHz, {total[2]} cells, latency {total[3]}", f"{total[5]} MHz, {total[6]} cells", "plain Verilog"],
            ["`a + b`, 16 digits of BCD", in_cells(bcd[1:]), in_cells(bcd[4:]), "Verilog of our own"],
            ["a step of a 64-bit Montgomery multiplier", in_cells(step[1:]), in_cells(step[4:]), "Verilog of our own" + ", which wins" * (price(step[4:]) < price(step[1:]))],
            ["a redundant adder, base 2, 256 digits", wide[1], wide[3], "Kogge-Stone, whose result is binary"],
            ["a redundant adder, base 10, 16 digits", in_cells(decimal[1:]), in_cells(row("baselines", "chow_robertson")[2:]), "Chow and Robertson's cell"],
            ["a redundant adder, base φ on 0..2, 16 digits", in_cells(golden[1:]), in_cells(golden[8:]), "the published algorithm"],
        ],
    )
