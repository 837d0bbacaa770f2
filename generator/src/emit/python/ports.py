"""Packs, unpacks and evaluates this design's ports, exactly. It needs only Python 3.9.

Each port is an object of its name, at the end of this file. In a cocotb test of an adder:

    a, b = x.random(), y.random()
    dut.x.value, dut.y.value = a, b
    await Timer(1, "step")
    assert z.value(dut.z.value) == x.value(a) + y.value(b)

Digits are listed most significant first, as in a numeral.
"""

from __future__ import annotations

import math
import operator
import random as _random
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Mapping, Sequence, SupportsInt


class Value:
    """An exact number: a sum of integers times powers of the base. It compares with int and Fraction."""

    def __init__(self, terms: Mapping[int, int] | int = 0) -> None:
        """Takes an integer, or each power of the base with its coefficient."""
        pairs = terms.items() if isinstance(terms, Mapping) else [(0, terms)]
        self.terms: dict[int, int] = {power: operator.index(c) for power, c in pairs if c}

    def __add__(self, other: Value | int) -> Value:
        terms = dict(self.terms)
        for power, coefficient in _value(other).terms.items():
            terms[power] = terms.get(power, 0) + coefficient
        return Value(terms)

    def __mul__(self, other: Value | int) -> Value:
        terms: dict[int, int] = {}
        for shift, factor in _value(other).terms.items():
            for power, coefficient in self.terms.items():
                terms[power + shift] = terms.get(power + shift, 0) + factor * coefficient
        return Value(terms)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Value:
        return self * -1

    def __sub__(self, other: Value | int) -> Value:
        return self + -other

    def __rsub__(self, other: int) -> Value:
        return -self + other

    def coordinates(self) -> tuple[Fraction, ...]:
        """The one list c for which this is c[0] + c[1]*base + ..., as long as the base's degree."""
        lowest = min(0, min(self.terms, default=0))
        found = [Fraction(0)] * (len(POLYNOMIAL) - 1)
        for power in range(max(self.terms, default=0), lowest - 1, -1):
            carry = found[-1] / POLYNOMIAL[-1]
            shifted = [Fraction(self.terms.get(power, 0)), *found[:-1]]
            found = [c - carry * p for c, p in zip(shifted, POLYNOMIAL)]
        for _ in range(-lowest):
            carry = found[0] / POLYNOMIAL[0]
            found = [c - carry * p for c, p in zip([*found[1:], Fraction(0)], POLYNOMIAL[1:])]
        return tuple(found)

    def fraction(self) -> Fraction:
        """This as a fraction. Raises ValueError if it is none."""
        first, *rest = self.coordinates()
        if any(rest):
            raise ValueError(f"{self} is not rational")
        return first

    def parts(self) -> tuple[Fraction, Fraction]:
        """The real and imaginary parts, in a base such as 2i or -1+i whose own are rational."""
        if len(POLYNOMIAL) == 2:
            return self.fraction(), Fraction(0)
        c, b, a = POLYNOMIAL[:3]
        root = math.isqrt(max(0, 4 * a * c - b * b))
        if len(POLYNOMIAL) > 3 or root * root != 4 * a * c - b * b:
            raise ValueError("the parts of this base are not rational; use coordinates()")
        one, other = self.coordinates()
        return one - other * b / (2 * a), other * (root if ROOT.imag > 0 else -root) / (2 * a)

    def sign(self) -> int:
        """-1, 0 or 1, in a real base."""
        coordinates = self.coordinates()
        if ROOT.imag and any(coordinates[1:]):
            raise ValueError("a value has a sign only in a real base")
        root, bits = Fraction(ROOT.real), 32
        slack = sum(abs(c) * k * (abs(root) + 1) ** k for k, c in enumerate(coordinates))
        while any(coordinates):
            value = sum(c * root**k for k, c in enumerate(coordinates))
            if abs(value) * 2**bits > slack:
                return 1 if value > 0 else -1
            # Newton's step doubles the bits that are right.
            bits += bits // 2
            slope = sum(k * p * root ** (k - 1) for k, p in enumerate(POLYNOMIAL))
            root -= sum(p * root**k for k, p in enumerate(POLYNOMIAL)) / slope
            root = Fraction(round(root * 4**bits), 4**bits)
        return 0

    def congruent(self, other: Value | int, digits: int) -> bool:
        """Whether the two agree modulo base**digits, as an accumulator and its total do."""
        rest = (self - other).terms
        for power in range(min(rest, default=digits), digits):
            carry, remainder = divmod(rest.get(power, 0), POLYNOMIAL[0])
            if remainder:
                return False
            for above, coefficient in enumerate(POLYNOMIAL):
                rest[power + above] = rest.get(power + above, 0) - carry * coefficient
        return True

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (Value, int)):
            return not any((self - other).coordinates())
        if isinstance(other, Fraction):
            return self * other.denominator == other.numerator
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.coordinates()[0])

    def __bool__(self) -> bool:
        return any(self.coordinates())

    def __int__(self) -> int:
        value = self.fraction()
        if value.denominator != 1:
            raise ValueError(f"{self} is not an integer")
        return value.numerator

    def __complex__(self) -> complex:
        """An approximation, for display."""
        return sum((float(c) * ROOT**power for power, c in enumerate(self.coordinates())), 0j)

    def __float__(self) -> float:
        """An approximation, in a real base."""
        if ROOT.imag and any(self.coordinates()[1:]):
            raise ValueError(f"{self} may not be real; use complex()")
        return complex(self).real

    def __repr__(self) -> str:
        first, *rest = self.coordinates()
        return " + ".join([_text(first), *(f"{_text(c)}*base" + f"^{i}" * (i > 1) for i, c in enumerate(rest, 1) if c)])


def _text(number: Fraction | int) -> str:
    """In decimal, however long. Python's own str() refuses an int of more than some thousand digits."""
    top, bottom = (str(Decimal(part)) for part in (number.numerator, number.denominator))
    return top if bottom == "1" else f"{top}/{bottom}"


def _value(number: Value | int) -> Value:
    return number if isinstance(number, Value) else Value(number)


@dataclass(frozen=True)
class Code:
    """How one digit is spelt, as in the manifest. Every code that spells min..max is legal."""

    bits: int
    min: int
    max: int
    weights: tuple[int, ...] = ()
    offset: int = 0
    sign_bit: int | None = None
    table: tuple[int | None, ...] = ()

    @staticmethod
    def word(bits: int, signed: bool) -> Code:
        """Plain binary."""
        top = -(1 << bits - 1) if signed else 1 << bits - 1
        low = top if signed else 0
        return Code(bits, low, low + (1 << bits) - 1, (*(1 << i for i in range(bits - 1)), top))

    def decode(self, code: int) -> int | None:
        """The digit that a code spells, or None if the code is illegal."""
        if self.table:
            digit = self.table[code]
        else:
            digit = self.offset + sum(w for i, w in enumerate(self.weights) if code >> i & 1)
            if self.sign_bit is not None and code >> self.sign_bit & 1:
                digit = -digit
        return digit if digit is not None and self.min <= digit <= self.max else None

    def encode(self, digit: int) -> int:
        """One code for a digit."""
        if not self.min <= digit <= self.max:
            raise ValueError(f"{_text(digit)} is not in {self.min}..{self.max}")
        if self._spellings:
            return self._spellings[digit][0]
        if self.sign_bit is not None:
            return abs(digit) | (digit < 0) << self.sign_bit
        # Count up from the least digit, which has just the bits of negative weight set.
        code = sum(1 << i for i, weight in enumerate(self.weights) if weight < 0)
        rest = digit - self.offset - sum(weight for weight in self.weights if weight < 0)
        for size, i in sorted(((abs(w), i) for i, w in enumerate(self.weights)), reverse=True):
            if 0 < size <= rest:
                code, rest = code ^ 1 << i, rest - size
        if rest:
            raise ValueError(f"found no code for {digit}")
        return code

    def random(self, source: _random.Random | None = None) -> int:
        """A legal code; any of a digit's codes, if it has at most 12 bits."""
        generator = source or _random
        digit = generator.randint(self.min, self.max)
        return generator.choice(self._spellings[digit]) if self._spellings else self.encode(digit)

    @cached_property
    def _spellings(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for code in range(1 << self.bits if self.bits <= 12 else 0):
            if (digit := self.decode(code)) is not None:
                found.setdefault(digit, []).append(code)
        return found


@dataclass(frozen=True)
class Port:
    """A port that carries a number. A binary word is one digit."""

    name: str
    digits: int
    lowest: int  # the power of the base that the last digit weighs
    code: Code
    radix: int | None = None  # its own base, if that is not the design's

    @property
    def bits(self) -> int:
        """The width in Verilog."""
        return self.digits * self.code.bits

    def pack(self, digits: Sequence[int]) -> int:
        """The bits for these digits, most significant first. Missing leading digits are 0."""
        if len(digits) > self.digits:
            raise ValueError(f"{self.name} has {self.digits} digits, not {len(digits)}")
        padded = [0] * (self.digits - len(digits)) + [operator.index(d) for d in digits]
        return self._join([self.code.encode(digit) for digit in padded])

    def unpack(self, bits: SupportsInt) -> list[int]:
        """The digits, most significant first. Raises ValueError at an illegal code."""
        if not 0 <= int(bits) < 1 << self.bits:
            raise ValueError(f"{self.name} has {self.bits} bits, which cannot hold {int(bits):#x}")
        text, step, digits = f"{int(bits):0{self.bits}b}", self.code.bits, []
        for index in range(self.digits):
            code = text[index * step : (index + 1) * step]
            if (digit := self.code.decode(int(code, 2))) is None:
                place = self.digits - 1 - index
                raise ValueError(f"digit {place} of {self.name} has the illegal code {code}")
            digits.append(digit)
        return digits

    def value(self, bits: SupportsInt) -> Value:
        """The exact number that these bits stand for."""
        digits = dict(enumerate(reversed(self.unpack(bits)), self.lowest))
        if self.radix is None:
            return Value(digits)
        return Value(sum(digit * self.radix**power for power, digit in digits.items()))

    def random(self, source: _random.Random | None = None) -> int:
        """Legal bits for the whole port."""
        return self._join([self.code.random(source) for _ in range(self.digits)])

    def _join(self, codes: Sequence[int]) -> int:
        return int("".join(f"{code:0{self.code.bits}b}" for code in codes), 2)
