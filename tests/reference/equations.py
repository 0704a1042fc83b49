"""A model's differential equations as NumPy functions, and their solutions."""

from collections.abc import Sequence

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

    def solve(self, start: Array, times: Array, floor: float = 1e-100) -> Array:
        """The state at each time, in columns. Errors are relative for values above `floor`."""
        solution = solve_ivp(
            lambda t, state: self.rates(t, state.tolist()),
            (0, times[-1]),
            start,
            method="DOP853",
            t_eval=times,
            rtol=1e-11,
            atol=floor,
            first_step=1e-12,
        )
        if not solution.success:
            raise ArithmeticError(solution.message)
        return np.asarray(solution.y)


def simulate(model: Model, times: list[float], names: list[str]) -> dict[str, list[float]]:
    equations = Equations(model, list(model.initial))
    start = np.array(list(model.initial.values()))
    try:
        states = equations.solve(start, np.array(times))
    except ArithmeticError:
        # Where a season switches on the source of an empty compartment, no step is short enough.
        states = equations.solve(start, np.array(times), floor=1e-31)
    series = {}
    for name in names:
        value = sympy.lambdify((TIME, symbols(equations.names)), model.meanings[name], "math")
        series[name] = [float(value(t, state)) for t, state in zip(times, states.T, strict=True)]
    return series
