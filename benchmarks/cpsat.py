"""OR-Tools' CP-SAT as a peer: one worker, its full LP, and a clause for each conflict.

    python benchmarks/cpsat.py GRAPH.clq [--complement]

It needs `pip install ortools`, in an environment of its own: that brings another copy of HiGHS.
"""

import itertools
import sys

from ortools.sat.python import cp_model


def main() -> None:
    with open(sys.argv[1]) as file:
        vertices = int(next(file).split()[2])
        conflicts = {tuple(sorted(map(int, line.split()[1:]))) for line in file}
    if "--complement" not in sys.argv:
        conflicts = set(itertools.combinations(range(1, vertices + 1), 2)) - conflicts
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    taken = [model.new_bool_var("") for _ in range(vertices)]
    for u, v in sorted(conflicts):
        model.add_bool_or(~taken[u - 1], ~taken[v - 1])
    model.maximize(cp_model.LinearExpr.sum(taken))
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    if solver.solve(model) == cp_model.OPTIMAL:
        print("Max_CLQ", round(solver.objective_value))


if __name__ == "__main__":
    main()
