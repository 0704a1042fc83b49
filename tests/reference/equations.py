"""A model's differential equations as NumPy functions, and their solutions."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import sympy
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from .catalogue import TIME, Model

Array = NDArray[np.float64]


def symbols(names: Sequence[str]) -> list[sympy.Symbol]:
    return [sympy.Symbol(name) for name in names]


class Equations:
    """Those of some compartments, with all the others held at zero."""

    def __init__(self, model: Model, names: list[str]) -> None:
        absent = {sympy.Symbol(name): 0 for name in model.initial if name not in names}
        rates = sympy.Matrix([model.derivative(name).subs(absent) for name in names])
        arguments = (TIME, symbols(names))
        self.names = names
        self.rates = sympy.lambdify(arguments, list(rates), "math", cse=True)
        self.jacobian = sympy.lambdify(arguments, rates.jacobian(symbols(names)), cse=True)

    def solve(
        self, start: Array, times: Array, floor: float = 1e-100, first_day: float = 0
    ) -> Array:
        """The state at each time, in columns. Errors are relative for values above `floor`."""
        solution = solve_ivp(
            lambda t, state: self.rates(t, state.tolist()),
            (first_day, times[-1]),
            start,
            method="DOP853",
            t_eval=times,
            rtol=1e-11,
            atol=floor,
            first_step=1e-11,
        )
        if not solution.success:
            raise ArithmeticError(solution.message)
        return np.asarray(solution.y)


def solve_in_pieces(model: Model, equations: Equations, start: Array, times: list[float]) -> Array:
    """Where a season switches on the source of an empty compartment, no step meets a relative
    tolerance. Errors are then judged against the infection that is left, ten days at a time."""
    is_infected = [name in model.strain_of for name in equations.names]
    days = sorted({*range(0, int(times[-1]), 10), *times})
    states = {days[0]: start}
    for first, last in pairwise(days):
        floor = 1e-16 * states[first][is_infected].sum()
        states[last] = equations.solve(states[first], np.array([last]), floor, first)[:, 0]
    return np.stack([states[day] for day in times], axis=1)


def simulate(model: Model, times: list[float], names: list[str]) -> dict[str, list[float]]:
    equations = Equations(model, list(model.initial))
    start = np.array(list(model.initial.values()))
    try:
        states = equations.solve(start, np.array(times))
    except ArithmeticError:
        states = solve_in_pieces(model, equations, start, times)
    series = {}
    for name in names:
        value = sympy.lambdify((TIME, symbols(equations.names)), model.meanings[name], "math")
        series[name] = [float(value(t, state)) for t, state in zip(times, states.T, strict=True)]
    return series
