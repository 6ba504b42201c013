"""Conditions and formulas on a unit's sizes. They are parsed and walked, never run as code."""

from __future__ import annotations

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from processmodel.errors import InputError, Key
from simulation.plan.parts import Parts

LONGEST = 500
Reader = Callable[[Parts], Any]

_ARITHMETIC: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: math.pow,
}  # fmt: skip
_COMPARISONS: dict[type, Callable[[float, float], bool]] = {
    ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge,
    ast.Eq: operator.eq, ast.NotEq: operator.ne,
}  # fmt: skip
_FUNCTIONS: dict[str, Callable[..., float]] = {"abs": abs, "min": min, "max": max, "sqrt": math.sqrt}
_SIGNS = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "–": "-", "×": "*", "·": "*"})
_DECIMAL_COMMA = re.compile(r"(?<![\w.])(\d+),(\d+)(?![\d.])")
_ALLOWED = (
    "Use values such as flange.ok or seat.interference, numbers with a decimal point, + - * / **, "
    "comparisons, and, or, not, 'a if condition else b', abs, min, max and sqrt."
)


class Vocabulary(Protocol):
    @property
    def subjects(self) -> list[str]: ...

    def term(self, subject: str, attribute: str, key: Key) -> tuple[Reader, type]:
        """How to read a value, and whether it is a bool or a float."""


@dataclass(frozen=True)
class Formula:
    text: str
    key: Key
    tree: ast.expr
    terms: tuple[tuple[str, str], ...]  # subject and attribute

    @property
    def is_single_term(self) -> bool:
        return isinstance(self.tree, ast.Attribute)

    def compiled(self, vocabulary: Vocabulary) -> Reader:
        read = _Compiler(self, vocabulary).walk(self.tree)[0]
        if self.is_single_term:
            return read

        def guarded(parts: Parts) -> Any:
            try:
                return read(parts)
            except InputError:
                raise
            except (ArithmeticError, ValueError) as error:
                cause = f"'{self.text}' cannot be worked out for some unit ({error})"
                raise InputError(cause, "Guard it with min, max or a condition.", key=self.key) from None

        return guarded


def reader(formula: Formula | None, vocabulary: Vocabulary) -> Reader | None:
    return formula.compiled(vocabulary) if formula else None


def parse(text: str, wanted: type, vocabulary: Vocabulary, key: Key) -> Formula:
    """A condition, if a bool is `wanted`, or else a formula for a float."""
    if len(text) > LONGEST:
        raise InputError(f"this is longer than {LONGEST} characters", "Shorten it.", key=key)
    # Names may hold spaces or hyphens, so each is swapped for a plain one while Python's parser reads.
    subjects = sorted(vocabulary.subjects, key=len, reverse=True)
    plain = " ".join(text.translate(_SIGNS).split())
    for index, subject in enumerate(subjects):
        spelling = r"\s*".join(map(re.escape, subject.translate(_SIGNS).split()))
        spelling = re.sub("[её]", "[её]", spelling, flags=re.IGNORECASE)
        plain = re.sub(rf"(?<![\w.]){spelling}(?=\.[^\W\d])", f"_{index}_", plain, flags=re.IGNORECASE)
    plain = _with_points(plain, key)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Python's advice on its own style
            tree = ast.parse(plain, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"'{text}' cannot be read", _ALLOWED, key=key) from None
    names = {f"_{index}_": subject for index, subject in enumerate(subjects)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = names.get(node.id, node.id)
    terms = [
        (node.value.id, node.attr)
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)
    ]
    formula = Formula(text, key, tree, tuple(dict.fromkeys(terms)))
    try:
        _Compiler(formula, vocabulary).expect(tree, wanted)
    except RecursionError:
        raise InputError("this is nested too deeply", "Simplify it.", key=key) from None
    return formula


def _with_points(text: str, key: Key) -> str:
    """A comma between digits is a decimal one, unless it could part the figures of min or max."""
    if (found := _DECIMAL_COMMA.search(text)) and re.search(r"\b(min|max) ?\(", text[: found.start()]):
        cause = f"'{found[0]}' may be one number with a decimal comma, or two numbers"
        raise InputError(cause, f"Write {found[1]}.{found[2]}, or put a space after the comma.", key=key)
    return _with_points(_DECIMAL_COMMA.sub(r"\1.\2", text, count=1), key) if found else text


@dataclass(frozen=True)
class _Compiler:
    formula: Formula
    vocabulary: Vocabulary

    def expect(self, node: ast.expr, wanted: type) -> Reader:
        read, kind = self.walk(node)
        if kind is not wanted:
            words = ("a number", "a condition") if wanted is bool else ("a condition", "a number")
            cause = f"'{self.formula.text}' has {words[0]} where {words[1]} belongs"
            raise InputError(cause, _ALLOWED, key=self.formula.key)
        return read

    def walk(self, node: ast.expr) -> tuple[Reader, type]:
        match node:
            case ast.Attribute(value=ast.Name(id=subject), attr=attribute):
                return self.vocabulary.term(subject, attribute, self.formula.key)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                inner = self.expect(operand, bool)
                return (lambda parts: not inner(parts)), bool
            case ast.BoolOp(op=op, values=values):
                tests = [self.expect(each, bool) for each in values]
                if isinstance(op, ast.And):
                    return (lambda parts: all(test(parts) for test in tests)), bool
                return (lambda parts: any(test(parts) for test in tests)), bool
            case ast.Compare(left=left, ops=ops, comparators=rest) if {*map(type, ops)} <= {*_COMPARISONS}:
                sides = [self.expect(side, float) for side in (left, *rest)]
                steps = [(_COMPARISONS[type(op)], sides[at], sides[at + 1]) for at, op in enumerate(ops)]
                return (lambda parts: all(holds(a(parts), b(parts)) for holds, a, b in steps)), bool
        return self._number(node), float

    def _number(self, node: ast.expr) -> Reader:
        match node:
            case ast.Constant(value=int() | float() as value) if type(value) is not bool and value < 1e15:
                return lambda _: float(value)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                inner, factor = self.expect(operand, float), -1 if type(sign) is ast.USub else 1
                return lambda parts: factor * inner(parts)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _ARITHMETIC:
                a, b, apply = self.expect(left, float), self.expect(right, float), _ARITHMETIC[type(op)]
                return lambda parts: apply(a(parts), b(parts))
            case ast.IfExp(test=test, body=body, orelse=orelse):
                holds, yes, no = self.expect(test, bool), self.expect(body, float), self.expect(orelse, float)
                return lambda parts: yes(parts) if holds(parts) else no(parts)
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if (
                name in _FUNCTIONS and args and (len(args) > 1) == (name in ("min", "max"))
            ):
                reads, function = [self.expect(arg, float) for arg in args], _FUNCTIONS[name]
                return lambda parts: function(*(read(parts) for read in reads))
        cause = f"'{self.formula.text}' holds something that a study cannot use"
        raise InputError(cause, _ALLOWED, key=self.formula.key)
