"""Has libSBML validate each catalogue model's SBML, and libroadrunner run it beside our solver."""

import json
import subprocess
import sys

import libsbml
import roadrunner

DAYS = 200
ROWS = 20
# Relative to the largest value of a series.
TOLERANCE = 1e-5


def answer(command: str, *arguments: str) -> str:
    return subprocess.run([command, *arguments], capture_output=True, text=True, check=True).stdout


def errors_in(sbml: str) -> list[str]:
    document = libsbml.readSBMLFromString(sbml)
    document.checkConsistency()
    problems = [document.getError(index) for index in range(document.getNumErrors())]
    return [
        problem.getMessage()
        for problem in problems
        if problem.getSeverity() >= libsbml.LIBSBML_SEV_ERROR
    ]


def largest_difference(sbml: str, series: dict[str, list[float]]) -> float:
    runner = roadrunner.RoadRunner(sbml)
    runner.integrator.relative_tolerance = 1e-11
    runner.integrator.absolute_tolerance = 1e-14
    runner.integrator.maximum_num_steps = 1_000_000
    result = runner.simulate(0, DAYS, ROWS + 1, list(series))
    differences = []
    for name, ours in series.items():
        scale = max(map(abs, ours)) or 1
        differences += [
            abs(value - theirs) / scale for value, theirs in zip(ours, result[name], strict=True)
        ]
    return float(max(differences))


def main() -> int:
    command = sys.argv[1]
    all_pass = True
    for entry in json.loads(answer(command, "models"))["models"]:
        link = f"model={entry['id']}"
        sbml = answer(command, "sbml", link)
        errors = errors_in(sbml)
        run = json.loads(answer(command, "simulate", f"{link}&days={DAYS}&step={DAYS / ROWS}"))
        difference = largest_difference(sbml, run["series"])
        print(
            f"{entry['id']:20} {len(errors)} errors, largest difference {difference:.1e}",
            *errors[:1],
        )
        all_pass &= not errors and difference < TOLERANCE
    return 0 if all_pass else 1


if __name__ == "__main__":
    sys.exit(main())
