"""Every equilibrium, by Newton's method on the logarithms, from many starts."""

from itertools import combinations, compress

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import root

from .catalogue import Model
from .equations import Array, Equations
from .reproduction import disease_free, linearise

STARTS = 60


def filled_compartments(model: Model, strains: tuple[int, ...]) -> list[str]:
    """Those that hold something while just these strains are present."""
    allowed = [name for name in model.compartments if model.strain_of.get(name) in (None, *strains)]
    free = disease_free(model, np.zeros(1))
    # A second infection cannot happen without another strain, so only first ones are seeded.
    seeded: list[str] = []
    for strain in strains:
        infections = linearise(model, strain, np.zeros(1), free).infections[0]
        seeded += compress(model.infected(strain), infections.any(axis=1))
    state = np.array([free[name][0] + 1e-3 * (name in seeded) for name in allowed])
    after_a_day = Equations(model, allowed).solve(state, np.ones(1), 1e-30)[:, 0]
    return [name for name, value in zip(allowed, after_a_day, strict=True) if value > 0]


def end_of_long_run(model: Model, equations: Equations) -> Array:
    """The logarithms of a state that is near any stable equilibrium. Accuracy does not matter."""
    start = [max(model.initial[name], 1e-3) for name in equations.names]
    run = solve_ivp(equations.rates, (0, 1e6), start, "BDF", jac=equations.jacobian, atol=1e-12)
    return np.asarray(np.log(np.maximum(run.y[:, -1], 1e-15)))


def endemic_states(model: Model, strains: tuple[int, ...]) -> list[dict[str, float]]:
    equations = Equations(model, filled_compartments(model, strains))
    scale = max(model.initial[name] for name in model.compartments)

    def relative_rates(logarithms: Array) -> Array:
        state = np.exp(np.clip(logarithms, -200, 200))
        losses = np.abs(np.diag(equations.jacobian(0, state))) * state
        return np.array(equations.rates(0, state.tolist())) / losses

    random = np.random.default_rng(1)
    found: list[Array] = []
    guesses = np.log(scale) + random.uniform(-9, 0, (STARTS, len(equations.names)))
    for guess in [end_of_long_run(model, equations), *guesses]:
        with np.errstate(all="ignore"):
            solution = root(relative_rates, guess, method="lm", tol=1e-14)
        is_root = np.abs(solution.fun).max() < 1e-10 and solution.x.min() > -40
        if is_root and all(np.abs(solution.x - known).max() > 1e-4 for known in found):
            found.append(solution.x)
    return [dict(zip(equations.names, np.exp(state).tolist(), strict=True)) for state in found]


def describe(model: Model, strains: tuple[int, ...], filled: dict[str, float]) -> dict[str, object]:
    state = {name: filled.get(name, 0.0) for name in model.compartments}
    jacobian = Equations(model, model.compartments).jacobian(0, list(state.values()))
    leading = float(np.linalg.eigvals(jacobian).real.max())
    samples = {name: np.array([value]) for name, value in state.items()}
    invasion = {
        str(strain): linearise(model, strain, np.zeros(1), samples).r0()
        for strain in model.strains
        if strain not in strains
    }
    return {
        "strains": list(strains),
        "stable": leading < 0,
        "leading_real_part": leading,
        "invasion": invasion,
        "state": state,
    }


def equilibria(model: Model) -> list[dict[str, object]]:
    free = {name: float(values[0]) for name, values in disease_free(model, np.zeros(1)).items()}
    found = [describe(model, (), free)]
    for count in range(1, len(model.strains) + 1):
        for strains in combinations(model.strains, count):
            found += [describe(model, strains, state) for state in endemic_states(model, strains)]
    return found
