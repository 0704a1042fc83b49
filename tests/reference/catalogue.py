"""Reads the papers' models, which use only a small part of the model language."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import sympy
from scipy.optimize import brentq

CATALOGUE = Path(__file__).parents[2] / "crates/scenario/catalogue"
TIME = sympy.Symbol("t")
FUNCTIONS = {
    "cos": sympy.cos,
    "sin": sympy.sin,
    "sqrt": sympy.sqrt,
    "max": lambda a, b: sympy.Piecewise((a, a > b), (b, True)),
    "if": lambda test, then, otherwise: sympy.Piecewise((then, test), (otherwise, True)),
    "pi": sympy.pi,
    "t": TIME,
}
DEFINITION = re.compile(r"(param|let|state|infected|tally|output|solve) (\w+) = (.*)")
FLOW = re.compile(r"(\w*) ?([-=])> ?(\w*) ?: (.*)")
MOVEMENT = re.compile(r"(diffuse|advect) (\w+) : (.*)")


@dataclass
class Flow:
    source: str
    target: str
    is_infection: bool
    rate: sympy.Expr


@dataclass
class Model:
    """A model with its parameters replaced by their values."""

    period: float = 0.0
    initial: dict[str, float] = field(default_factory=dict)
    strain_of: dict[str, int] = field(default_factory=dict)
    flows: list[Flow] = field(default_factory=list)
    tally_rates: dict[str, sympy.Expr] = field(default_factory=dict)
    # What each name stands for: a number, or an expression of the state and time.
    meanings: dict[str, sympy.Expr] = field(default_factory=dict)
    diffusivities: dict[str, float] = field(default_factory=dict)
    velocities: dict[str, float] = field(default_factory=dict)

    @property
    def compartments(self) -> list[str]:
        return [name for name in self.initial if name not in self.tally_rates]

    @property
    def strains(self) -> list[int]:
        return sorted(set(self.strain_of.values()))

    @property
    def is_seasonal(self) -> bool:
        return any(flow.rate.has(TIME) for flow in self.flows)

    def infected(self, strain: int) -> list[str]:
        return [name for name, other in self.strain_of.items() if other == strain]

    def derivative(self, name: str) -> sympy.Expr:
        if name in self.tally_rates:
            return self.tally_rates[name]
        inflow = sympy.Add(*(flow.rate for flow in self.flows if flow.target == name))
        outflow = sympy.Add(*(flow.rate for flow in self.flows if flow.source == name))
        return inflow - outflow


def without_annotations(text: str) -> str:
    return re.split(r' in | unit | strain | ?"', text)[0]


class Reader:
    """Resolves each name when it is first needed, since a line may use a later one."""

    def __init__(self, lines: list[str], values: dict[str, float]) -> None:
        matches = filter(None, map(DEFINITION.fullmatch, lines))
        self.definitions = {match[2]: (match[1], match[3]) for match in matches}
        self.values = values
        self.unknowns: set[str] = set()

    def expression(self, text: str) -> sympy.Expr:
        text = without_annotations(text).replace("^", "**")
        # Names get a prefix, since `if` and `lambda` are Python's keywords.
        name_pattern = re.compile(r"\b[A-Za-z]\w*")
        names = {f"_{name}": self.meaning(name) for name in name_pattern.findall(text)}
        return sympy.parse_expr(name_pattern.sub(r"_\g<0>", text), names)

    def meaning(self, name: str) -> sympy.Expr:
        if name not in self.definitions:
            return FUNCTIONS[name]
        kind, text = self.definitions[name]
        if kind in ("state", "infected", "tally") or name in self.unknowns:
            return sympy.Symbol(name)
        if kind == "solve" and name not in self.values:
            self.values[name] = self.root(name, text.split(" : ")[1])
        if name in self.values:
            return sympy.Float(self.values[name]) if self.values[name] else sympy.Integer(0)
        return self.expression(text)

    def root(self, name: str, text: str) -> float:
        """The root of an expression between 0 and 1, apart from those ends."""
        self.unknowns.add(name)
        residual = sympy.lambdify(sympy.Symbol(name), self.expression(text), "math")
        self.unknowns.remove(name)
        return float(brentq(residual, 1e-9, 1 - 1e-9, xtol=1e-15))


def read_model(model_id: str, values: dict[str, float]) -> Model:
    text = (CATALOGUE / f"{model_id}.model").read_text(encoding="utf-8")
    lines = [line.split("#")[0].strip() for line in text.splitlines()]
    reader = Reader(lines, dict(values))
    model = Model()
    for name, (kind, definition) in reader.definitions.items():
        model.meanings[name] = reader.meaning(name)
        if kind in ("state", "infected", "tally"):
            start = reader.expression(definition.split(" : ")[0])
            model.initial[name] = values.get(name, float(start))
        if kind == "infected":
            strain = re.search(r" strain (\d+)", definition)
            model.strain_of[name] = int(strain[1]) if strain else 1
        if kind == "tally":
            model.tally_rates[name] = reader.expression(definition.split(" : ")[1])
    for line in lines:
        if line.startswith("period "):
            model.period = float(line.split()[1])
        elif flow := FLOW.fullmatch(line):
            source, arrow, target, rate = flow.groups()
            model.flows.append(Flow(source, target, arrow == "=", reader.expression(rate)))
        elif movement := MOVEMENT.fullmatch(line):
            table = model.diffusivities if movement[1] == "diffuse" else model.velocities
            table[movement[2]] = float(reader.expression(movement[3]))
    return model
