"""Computes each entry of reference.json again, and prints where the file differs."""

import argparse
import json
import math
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from .catalogue import Model, read_model
from .equations import simulate
from .equilibria import equilibria
from .reproduction import linearise_strains, r0_answer

REFERENCE = Path(__file__).parents[2] / "crates/scenario/tests/reference.json"
# The relative tolerance of each field, where it is not 1e-6. These are the Rust tests' too.
TOLERANCES = {"simulate": 1e-4, "elasticity": 1e-4, "speed": 1e-5}
Entry = dict[str, Any]


def model_of(entry: Entry, changes: dict[str, float] | None = None) -> Model:
    keys = dict(parse_qsl(entry["link"]))
    model_id = keys.pop("model")
    values = {key: float(value) for key, value in keys.items() if "." not in key}
    return read_model(model_id, values | (changes or {}))


def scenario(entry: Entry) -> Entry:
    model = model_of(entry)
    times = entry["simulate"]["t"]
    stored = entry["simulate"]["series"]
    series = simulate(model, times, list(stored))
    # A null marks a value that is too sensitive to serve as a reference.
    kept = {
        name: [None if old is None else new for old, new in zip(stored[name], values, strict=True)]
        for name, values in series.items()
    }
    computed = {"r0": r0_answer(model), "simulate": {"t": times, "series": kept}}
    if "equilibria" in entry:
        return computed | {"equilibria": equilibria(model)}
    return computed


def threshold(entry: Entry) -> Entry:
    keys = dict(parse_qsl(entry["link"]))

    def growth_rate(value: float) -> float:
        strains = linearise_strains(model_of(entry, {keys["vary.name"]: value}))
        return max(linear.growth_rate() for linear in strains.values())

    return {"value": brentq(growth_rate, float(keys["vary.from"]), float(keys["vary.to"]))}


def sensitivity(entry: Entry) -> Entry:
    """Central differences of ln R0, by the logarithm of each parameter."""
    step = 1e-3

    def log_r0(name: str, log_factor: float) -> float:
        value = float(model_of(entry).meanings[name]) * math.exp(log_factor)
        strains = linearise_strains(model_of(entry, {name: value}))
        return math.log(max(linear.r0() for linear in strains.values()))

    elasticities = {
        name: round((log_r0(name, step) - log_r0(name, -step)) / (2 * step), 5)
        for name in entry["elasticity"]
    }
    return {"elasticity": elasticities}


def wave(entry: Entry) -> Entry:
    """The least of s(F - V + k²D ± kW)/k, where k is the steepness of the front."""
    model = model_of(entry)
    linear = linearise_strains(model)[1]
    growth = linear.infections[0] - linear.transitions[0]
    diffusion = np.diag([model.diffusivities.get(name, 0) for name in model.infected(1)])
    wind = np.diag([model.velocities.get(name, 0) for name in model.infected(1)])

    def speed(log_steepness: float, direction: float) -> float:
        steepness = math.exp(log_steepness)
        matrix = growth + steepness**2 * diffusion + direction * steepness * wind
        return float(np.linalg.eigvals(matrix).real.max() / steepness)

    speeds = {
        side: minimize_scalar(speed, bounds=(-12, 5), args=(direction,)).fun
        for side, direction in [("right", 1), ("left", -1)]
    }
    return {"speed": speeds} | {name: float(model.meanings[name]) for name in ["x_4", "z"]}


GROUPS: dict[str, Callable[[Entry], Entry]] = {
    "scenarios": scenario,
    "thresholds": threshold,
    "sensitivities": sensitivity,
    "waves": wave,
}


def as_stored(value: Any) -> Any:
    """With nine digits, and null for an unbounded number."""
    if isinstance(value, dict):
        return {key: as_stored(part) for key, part in value.items()}
    if isinstance(value, list):
        return [as_stored(part) for part in value]
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    return value


def differences(stored: Any, computed: Any, path: str, tolerance: float) -> Iterator[str]:
    if isinstance(stored, dict):
        for key, part in stored.items():
            yield from differences(part, computed[key], f"{path}.{key}", tolerance)
    elif isinstance(stored, list) and len(stored) != len(computed):
        yield f"{path}: {len(stored)} are stored, and {len(computed)} were computed"
    elif isinstance(stored, list):
        for index, part in enumerate(stored):
            yield from differences(part, computed[index], f"{path}[{index}]", tolerance)
    elif isinstance(stored, float) and isinstance(computed, float):
        if not math.isclose(stored, computed, rel_tol=tolerance):
            yield f"{path}: {stored} is stored, and {computed} was computed"
    elif stored != computed:
        yield f"{path}: {stored} is stored, and {computed} was computed"


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/reference", description=__doc__)
    parser.add_argument("text", nargs="?", default="", help="take only the links that hold this")
    parser.add_argument("--write", action="store_true", help="store the computed values")
    arguments = parser.parse_args()
    reference = json.loads(REFERENCE.read_text(encoding="utf-8"))
    differing = 0
    for group, compute in GROUPS.items():
        for entry in reference[group]:
            if arguments.text not in entry["link"]:
                continue
            computed = as_stored(compute(entry))
            found = [
                difference
                for key, value in computed.items()
                for difference in differences(entry[key], value, key, TOLERANCES.get(key, 1e-6))
            ]
            print("differs:" if found else "agrees:", entry["link"], flush=True)
            for difference in found:
                print("   ", difference)
            differing += bool(found)
            entry.update(computed)
    if arguments.write:
        write(reference)
        return 0
    return min(differing, 1)


def write(reference: dict[str, list[Entry]]) -> None:
    """With one entry on each line."""
    groups = [
        f'"{group}": [\n' + ",\n".join(map(json.dumps, entries)) + "\n]"
        for group, entries in reference.items()
    ]
    REFERENCE.write_text("{\n" + ",\n".join(groups) + "\n}\n", encoding="utf-8")


sys.exit(main())
