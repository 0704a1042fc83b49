"""R0 by the next-generation matrix, and under seasons by Wang and Zhao's (2008) criterion."""

from dataclasses import dataclass

import numpy as np
import sympy
from scipy.linalg import expm, null_space
from scipy.optimize import brentq

from .catalogue import TIME, Model
from .equations import Array, Equations, symbols

# The steps of a period in the Magnus method, and the Gauss points within each.
STEPS = 2**12
GAUSS_POINTS = 0.5 + np.array([-1, 1]) * np.sqrt(3) / 6


def sample_times(model: Model) -> Array:
    if not model.is_seasonal:
        return np.zeros(1)
    return (np.arange(STEPS)[:, None] + GAUSS_POINTS).ravel() * model.period / STEPS


def disease_free(model: Model, times: Array) -> dict[str, Array]:
    """The disease-free state or orbit at some times, by Newton's method. Totals are kept."""
    names = [name for name in model.compartments if name not in model.strain_of]
    empty = {name: np.zeros(len(times)) for name in model.compartments}
    if not names:
        return empty
    equations = Equations(model, names)
    state = np.array([model.initial[name] for name in names])
    # The first cases go back to where they came from, since their population may keep its total.
    sources = {flow.target: flow.source for flow in model.flows if flow.is_infection}
    for infected, source in sources.items():
        if source in names:
            state[names.index(source)] += model.initial[infected]

    def residual(start: Array) -> Array:
        if model.is_seasonal:
            return equations.solve(start, np.array([model.period]), 1e-14)[:, 0] - start
        return np.array(equations.rates(0, start.tolist()))

    for _ in range(4):
        jacobian = equations.jacobian(0, state)
        if model.is_seasonal:
            jacobian = shooting_jacobian(equations, state, model.period)
        conserved = null_space(jacobian.T, rcond=1e-9).T
        right_side = np.concatenate([-residual(state), np.zeros(len(conserved))])
        state = state + np.linalg.lstsq(np.vstack([jacobian, conserved]), right_side)[0]
    state[np.abs(state) < 1e-9 * np.abs(state).max()] = 0
    orbit = equations.solve(state, times, 1e-14) if times[-1] > 0 else state[:, None]
    return empty | dict(zip(names, orbit, strict=True))


def shooting_jacobian(equations: Equations, state: Array, period: float) -> Array:
    """The monodromy matrix less the identity, with the state held where it is."""
    times = (np.arange(365) + 0.5) * period / 365
    monodromy = np.eye(len(state))
    for t in times:
        monodromy = expm(equations.jacobian(t, state) * period / 365) @ monodromy
    return monodromy - np.eye(len(state))


@dataclass
class Linearisation:
    """F and V of one strain, with a matrix for each sample time."""

    infections: Array
    transitions: Array
    period: float

    def averaged(self) -> "Linearisation":
        infections = self.infections.mean(axis=0, keepdims=True)
        return Linearisation(infections, self.transitions.mean(axis=0, keepdims=True), 0)

    def growth_rate(self, divisor: float = 1) -> float:
        """That of F/divisor - V."""
        matrices = self.infections / divisor - self.transitions
        if len(matrices) == 1:
            return float(np.linalg.eigvals(matrices[0]).real.max())
        return floquet_exponent(matrices, self.period)

    def r0(self) -> float:
        """Infinite if infection lasts without new infections."""
        if self.growth_rate(np.inf) >= 0:
            return np.inf
        if len(self.infections) == 1:
            next_generation = self.infections[0] @ np.linalg.inv(self.transitions[0])
            return float(np.abs(np.linalg.eigvals(next_generation)).max())
        guess = self.averaged().r0()
        return float(brentq(self.growth_rate, 0.3 * guess, 3 * guess, xtol=1e-11))


def floquet_exponent(matrices: Array, period: float) -> float:
    """By the Magnus method of order 4. Products are rescaled, so that they cannot overflow."""
    step = period / STEPS
    first = matrices[0::2]
    second = matrices[1::2]
    commutator = second @ first - first @ second
    factors = expm(step / 2 * (first + second) + np.sqrt(3) / 12 * step**2 * commutator)
    logarithm = 0.0
    while len(factors) > 1:
        factors = factors[1::2] @ factors[0::2]
        sizes = np.abs(factors).max(axis=(1, 2))
        factors /= sizes[:, None, None]
        logarithm += np.log(sizes).sum()
    multiplier = np.abs(np.linalg.eigvals(factors[0])).max()
    return float((logarithm + np.log(multiplier)) / period)


def linearise(model: Model, strain: int, times: Array, states: dict[str, Array]) -> Linearisation:
    infected = model.infected(strain)
    new_infections = [
        sympy.Add(*(flow.rate for flow in model.flows if flow.is_infection and flow.target == name))
        for name in infected
    ]
    derivatives = [model.derivative(name) for name in infected]

    def jacobian(rates: list[sympy.Expr]) -> Array:
        entries = list(sympy.Matrix(rates).jacobian(symbols(infected)))
        values = sympy.lambdify((TIME, symbols(list(states))), entries)(times, states.values())
        columns = [np.broadcast_to(value, times.shape) for value in values]
        return np.stack(columns, axis=1).reshape(len(times), len(infected), len(infected))

    infections = jacobian(new_infections).astype(float)
    return Linearisation(infections, infections - jacobian(derivatives), model.period)


def linearise_strains(model: Model) -> dict[int, Linearisation]:
    """Each strain at the disease-free state."""
    times = sample_times(model)
    states = disease_free(model, times)
    return {strain: linearise(model, strain, times, states) for strain in model.strains}


def averaged_r0(model: Model) -> float:
    """The R0 of F and V averaged over the period, at the mean disease-free state."""
    times = sample_times(model)
    orbit = disease_free(model, times)
    means = {name: np.full(len(times), values.mean()) for name, values in orbit.items()}
    return max(linearise(model, strain, times, means).averaged().r0() for strain in model.strains)


def r0_answer(model: Model) -> dict[str, object]:
    strains = linearise_strains(model)
    numbers = {str(strain): linear.r0() for strain, linear in strains.items()}
    state = disease_free(model, np.zeros(1))
    return {
        "seasonal": model.is_seasonal,
        "r0": max(numbers.values()),
        "strains": numbers,
        "averaged": averaged_r0(model),
        "growth_rate": max(linear.growth_rate() for linear in strains.values()),
        "disease_free": {name: float(values[0]) for name, values in state.items()},
    }
