"""Solves an MPS file with the HiGHS inside SciPy: highs.py simplex|ipm FILE SECONDS.

SciPy cannot read MPS, so the time printed is that of the solve alone. The reader
takes only what the benchmark's files have: E, L and G rows, and UP, LO, FX and FR bounds.
"""

import sys
import time
from array import array

import numpy as np
from scipy.optimize._highs._highs_wrapper import _highs_wrapper


def main(solver: str, path: str, seconds: str) -> None:
    rows: dict[str, int] = {}
    columns: dict[str, int] = {}
    start, index = array("i"), array("i")
    value, cost, lower, upper, row_lower, row_upper = (array("d") for _ in range(6))
    section, sense, constant = "", 1, 0.0
    with open(path) as lines:
        for line in lines:
            f = line.split()
            if not f or line[0] == "*":
                continue
            if "MAX" in f[-1] and "OBJSENSE" in (section, f[0]):
                sense = -1
            if line[0] != " ":
                section = f[0]
            elif section == "ROWS" and f[0] != "N":
                rows[f[1]] = len(rows)
                row_lower.append(-np.inf if f[0] == "L" else 0.0)
                row_upper.append(np.inf if f[0] == "G" else 0.0)
            elif section == "COLUMNS":
                if f[0] not in columns:
                    columns[f[0]] = len(columns)
                    start.append(len(index))
                    cost.append(0.0)
                    lower.append(0.0)
                    upper.append(np.inf)
                for row, number in zip(f[1::2], f[2::2]):
                    if row in rows:
                        index.append(rows[row])
                        value.append(float(number))
                    else:
                        cost[-1] = float(number)
            elif section == "RHS":
                for row, number in zip(f[1::2], f[2::2]):
                    if row in rows:
                        row_lower[rows[row]] += float(number)
                        row_upper[rows[row]] += float(number)
                    else:
                        constant = -float(number)
            elif section == "BOUNDS" and f[0] == "FR":
                lower[columns[f[2]]] = -np.inf
            elif section == "BOUNDS":
                for bound in {"UP": [upper], "LO": [lower], "FX": [lower, upper]}[f[0]]:
                    bound[columns[f[2]]] = float(f[3])
            elif section == "RANGES":
                raise ValueError("ranges are not read")
    start.append(len(index))
    del rows, columns

    options = {"solver": solver, "presolve": True, "run_crossover": False, "sense": 1, "time_limit": float(seconds)}
    arrays = [np.array(a) for a in (cost, start, index, value, row_lower, row_upper, lower, upper)]
    arrays[0] *= sense
    began = time.perf_counter()
    result = _highs_wrapper(*arrays, np.empty(0, dtype=np.uint8), options)
    took = time.perf_counter() - began
    print("Solve time", took)
    if took >= float(seconds):
        print("Out of time")
    elif result["fun"] is not None:
        print("Objective value :", sense * result["fun"] + constant)


if __name__ == "__main__":
    main(*sys.argv[1:])
