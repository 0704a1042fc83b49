"""Runs the semantic cases of the SBML Test Suite, and counts what is right, refused and wrong."""

import argparse
import csv
import json
import math
import os
import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

VERSIONS = ["l3v2", "l3v1", "l2v5", "l2v4", "l2v3", "l2v2", "l2v1"]
DAYS_IN = {"seconds": 1 / 86400, "minutes": 1 / 1440, "hours": 1 / 24, "weeks": 7, "years": 365}
# The first pattern that a message matches names its reason.
REASONS = {
    r"package `(\w+)`": r"the package \1",
    r"The event `": "an event",
    r"no `delay`": "a delay",
    r"nothing like `(\w+)": r"\1",
    r"no finite value": "a value that is missing or not finite",
    r"has no value|have no value|fails on day": "a formula that has no finite value in the run",
}


class Refused(Exception):
    """The command has said why it gives no answer."""


def run(command: str, arguments: list[str], model: str) -> tuple[str, str]:
    """The command's output and warnings."""
    done = subprocess.run(
        [command, *arguments, "--model", "-"],
        input=model,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    if done.returncode == 1:
        raise Refused(done.stderr)
    done.check_returncode()
    return done.stdout, done.stderr


def names_in(setting: str) -> list[str]:
    return [name.strip() for name in setting.split(",") if name.strip()]


def formulas(file: str, text: str, warnings: str, settings: dict[str, str]) -> list[str]:
    """Each variable that the case asks for, in the names of the converted text."""
    elements = {
        element.get("id"): element for element in ElementTree.fromstring(file).iterfind("*/*/*")
    }
    declared = set(re.findall(r"^(?:state|param|let|output) (\w+)", text, re.MULTILINE))
    of_size_1 = "".join(
        re.findall(r"^# These SBML compartments have size 1.*: (.*)\.$", text, re.MULTILINE)
    )

    def formula(identifier: str) -> str:
        for name in (identifier, identifier + "_"):
            if name in declared:
                return name
        if identifier in names_in(of_size_1):
            return "1"
        for warning in warnings.splitlines():
            left_out = re.search(r"do not use them: ([^.]*)\.", warning)
            if left_out and identifier in names_in(left_out[1]):
                raise Refused(warning)
        raise LookupError(f"{identifier} is dropped in silence")

    wanted = []
    for identifier in names_in(settings["variables"]):
        value = formula(identifier)
        element = elements.get(identifier)
        if element is not None and element.tag.endswith("}species"):
            compartment = element.attrib["compartment"]
            has_no_size = float(elements[compartment].get("spatialDimensions", 3)) == 0
            is_amount = element.get("hasOnlySubstanceUnits") == "true" or has_no_size
            if identifier in names_in(settings["amount"]) and not is_amount:
                value += f"*{formula(compartment)}"
            if identifier in names_in(settings["concentration"]) and is_amount and not has_no_size:
                value += f"/{formula(compartment)}"
        wanted.append(value)
    return wanted


def first_difference(command: str, case: Path, path: Path) -> str | None:
    """Where the run differs from the suite's results by more than the case's own tolerance."""
    lines = (case / f"{case.name}-settings.txt").read_text().splitlines()
    settings = {key.strip(): value for key, _, value in (line.partition(":") for line in lines)}
    file = path.read_text()
    text, warnings = run(command, ["source"], file)
    wanted = formulas(file, text, warnings, settings)
    text += "".join(f"\noutput judged_{index} = {value}" for index, value in enumerate(wanted))

    unit = re.search(r"^time (\w+)$", text, re.MULTILINE)
    days_per_unit = DAYS_IN[unit[1]] if unit else 1
    step = float(settings["duration"]) / int(settings["steps"])
    end = float(settings["start"]) + float(settings["duration"])
    link = f"days={end * days_per_unit!r}&step={step * days_per_unit!r}"
    output, run_warnings = run(command, ["simulate", link], text)
    series = json.loads(output)["series"]

    with (case / f"{case.name}-results.csv").open() as results:
        rows = [[float(cell) for cell in row] for row in list(csv.reader(results))[1:] if row]
    for time, *expected_values in rows:
        for index, expected in enumerate(expected_values):
            value = series[f"judged_{index}"][round(time / step)]
            if value is None and math.isnan(expected):
                continue
            if value is None and "no value" in run_warnings:
                raise Refused(run_warnings)
            tolerance = float(settings["absolute"]) + float(settings["relative"]) * abs(expected)
            if value is None or not abs(value - expected) <= tolerance < math.inf:
                return f"{wanted[index]} is {value} at time {time}, not {expected}"
    return None


def judge(command: str, case: Path, versions: list[str]) -> tuple[str, str]:
    """The verdict on the first of these versions that the case has, and any detail."""
    paths = [
        path for version in versions if (path := case / f"{case.name}-sbml-{version}.xml").exists()
    ]
    if not paths:
        return "absent", ""
    try:
        difference = first_difference(command, case, paths[0])
    except Refused as refusal:
        message = str(refusal).strip()
        for pattern, reason in REASONS.items():
            if found := re.search(pattern, message):
                return f"refused: {found.expand(reason)}", message
        return "refused: another reason", message
    except (LookupError, subprocess.SubprocessError) as error:
        return "wrong", repr(error)
    return ("wrong", difference) if difference else ("right", "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", help="the denguelab command")
    parser.add_argument("folder", type=Path, help="a checkout of sbmlteam/sbml-test-suite")
    parser.add_argument(
        "--level", choices=["2", "3"], default="", help="try only files of this level"
    )
    parser.add_argument("--verbose", action="store_true", help="print each refusal")
    arguments = parser.parse_args()
    cases = sorted((arguments.folder / "cases" / "semantic").glob("[0-9]*"))
    if not cases:
        parser.error("the folder has no cases/semantic")
    versions = [version for version in VERSIONS if version.startswith(f"l{arguments.level}")]

    counts: Counter[str] = Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = pool.map(lambda case: judge(arguments.command, case, versions), cases)
        for case, (verdict, detail) in zip(cases, verdicts, strict=True):
            counts[verdict] += 1
            if verdict == "wrong" or (arguments.verbose and detail):
                print(case.name, verdict, detail)
    for verdict, count in counts.most_common():
        print(f"{count:5} {verdict}")
    return 1 if counts["wrong"] else 0


if __name__ == "__main__":
    sys.exit(main())
