"""Measures the table "Against Python" of speed.md. Usage: versus.py WARDROP [RUNS]"""

import os
import subprocess
import sys
import tempfile
import timeit
import warnings
from pathlib import Path
from statistics import median

import numpy as np
from jupyter_client.manager import run_kernel
from scipy import optimize

PAPER = Path(__file__).resolve().parent.parent / "notebooks" / "paper.go"
TIMES, RATES, PLACES, EXPONENTS = map(np.array, [(0.25, 0.5), (16, 10), (20, 40), (0.2, 2)])
DEMANDS = np.linspace(20, 650, 10)


def seconds(action, repeats=5):
    return median(timeit.repeat(action, number=1, repeat=repeats))


def wardrop(*args):
    return subprocess.run([BINARY, *args], check=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True).stdout


def numbers(cell, scripted=False):
    """Runs a cell that has the stop, and returns the numbers that it prints."""
    model = "solver.Power{{Rate: {}, Capacity: {}, Exponent: {}}}"
    if scripted:
        model = "solver.Func(func(v float64) float64 {{ return {0} * (1 - math.Pow(v/({0}*{1}), {2})) }})"
    lines = ", ".join(f"{{Time: {t}, Model: {model.format(*rest)}}}" for t, *rest in zip(TIMES, RATES, PLACES, EXPONENTS))
    Path("cell.go").write_text(f"// %%\nstop := solver.Stop{{{lines}}}\n{cell}\n")
    return [float(word) for word in wardrop("run", "cell.go").split()]


def sweep(points, scripted=False):
    """Returns the seconds that a sweep takes for each demand."""
    cell = f"""demands := solver.Span(1, 700, {points})
for range 5 {{
	began := time.Now()
	if _, err := solver.Sweep(stop, demands); err != nil {{
		panic(err)
	}}
	fmt.Println(time.Since(began).Seconds())
}}"""
    return median(numbers(cell, scripted)) / points


def least_cost(demand, method):
    """Minimises t·v + α over the flows v and α, with v ≤ α f(v) on each line."""
    saturation = RATES * PLACES

    def slack(z):
        frequencies = RATES * (1 - (z[:-1].clip(0) / saturation) ** EXPONENTS)
        return z[-1] - z[:-1] / frequencies.clip(1e-3)

    constraints = [{"type": "eq", "fun": lambda z: z[:-1].sum() - demand}, {"type": "ineq", "fun": slack}]
    start = np.append(demand * saturation / saturation.sum(), demand)
    return optimize.minimize(lambda z: z @ np.append(TIMES, 1), start, method=method, tol=1e-8,
                             bounds=optimize.Bounds(0, np.inf), constraints=constraints).fun


def scipy(method):
    return seconds(lambda: [least_cost(x, method) for x in DEMANDS], 3) / len(DEMANDS)


def trivial_cell(kernel):
    with run_kernel(kernel_name=kernel, stderr=subprocess.DEVNULL) as client:
        return seconds(lambda: client.execute_interactive("6*7", output_hook=id), 101)


def measure():
    built_in, paper = sweep(100_000), seconds(lambda: wardrop("run", PAPER))
    return {
        "trust-constr / sweep": scipy("trust-constr") / built_in,
        "SLSQP / sweep": scipy("SLSQP") / built_in,
        "scripted / built-in": sweep(100_000, scripted=True) / built_in,
        "per point, 1,000,000 / 100,000": sweep(1_000_000) / built_in,
        "paper, in seconds": paper,
        "paper / import": paper / seconds(lambda: subprocess.check_call([sys.executable, "-c", "import scipy.optimize"])),
        "cell / ipykernel": trivial_cell("wardrop") / trivial_cell("python3"),
    }


def report_agreement():
    """A time means little unless both sides solve the same problem."""
    ours = numbers("\n".join(f"a, err := stop.Optimum({x})\nfmt.Println(a.Cost)\n// %%" for x in DEMANDS))
    for method in "trust-constr", "SLSQP":
        gap = max(abs(least_cost(x, method) / cost - 1) for x, cost in zip(DEMANDS, ours, strict=True))
        print(f"{method} is within {gap:.1g} of wardrop's least cost")


if len(sys.argv) not in (2, 3):
    sys.exit(__doc__)
BINARY = os.path.abspath(sys.argv[1])
warnings.simplefilter("ignore")  # trust-constr warns that the objective is linear
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    os.environ["JUPYTER_DATA_DIR"] = folder
    wardrop("kernel", "install")
    report_agreement()
    runs = [measure() for _ in range(int(sys.argv[2]) if sys.argv[2:] else 7)]
for name in runs[0]:
    values = [run[name] for run in runs]
    print(f"{name}: {median(values):.3g} ({min(values):.3g} to {max(values):.3g})")
