"""The tests can fail: each edit makes a rule unsound in a copy of the source, and must be caught.

Only a wrong answer counts, and not a crash or the audit's refusal. Every pruning rule has an edit
here. `make test-edits` runs a few, chosen by the commit's hash, and `EDITS=all` runs them all.
"""

import os
import random
import shutil
import subprocess
import sys

import pytest

from tests.differential.verdict import WRONG_ANSWER
from tests.support import ROOT

_FEW = 3
# The tests that are to catch an edit.
KERNEL = "bare_kernel or solve_and_decide_miss and test_differential"
SOLVE = "test_differential and not bare_kernel and not runs"
FOCUSED = "each_technique or test_solve_and_decide"
RUNS = "test_differential and runs"
REDUCTIONS = "test_reductions and not checker"
WEIGHTED_RULES = "test_weighted_rules and not checker"
LIST_LP = "test_list_lp and not checker"
WEIGHTS = "test_weights and not runs"
COUNTS = "test_counts and not runs"
GIVEN = "test_given and not runs"
CLASSES = "test_classes and not runs"

# The file, what it says, what it says instead, and those tests.
EDITS = {
    "group without causes": ("kernel/propagation.py", "cause |= classes[lost]", "pass", KERNEL),
    "hidden class left free": (
        "kernel/propagation.py",
        "            groups = merge_groups(arena, groups, blamed)\n",
        "            groups = merge_groups(arena, groups, blamed)\n"
        "            free |= blamed * (columns == 63)\n",
        "with_a_full_table",
    ),
    "colouring ends early": (
        "kernel/colouring.py",
        "<= kept - column:",
        "<= kept - column + 1:",
        KERNEL,
    ),
    "sibling forgets a neighbour": (
        "kernel/siblings.py",
        "b |= _if_joined(a, q, 0) & real",
        "pass",
        KERNEL,
    ),
    "block bound one low": (
        "search/root/blocks.py",
        "self.bounds.sum())",
        "self.bounds.sum()) - 1",
        SOLVE,
    ),
    "unproved block": (
        "search/root/blocks.py",
        "len(clique) if proved else len(block)",
        "len(clique)",
        FOCUSED,
    ),
    "peeled one core too far": (
        "graph/peeling.py",
        "self.cores >= floor",
        "self.cores > floor",
        SOLVE,
    ),
    "matrix peeled one core too far": (
        "presolve/peeling.py",
        "cores >= _floor(state)",
        "cores > _floor(state)",
        SOLVE,
    ),
    "peeled one colour too far": (
        "presolve/peeling.py",
        "flatnonzero(ceilings > _floor(state))",
        "flatnonzero(ceilings > _floor(state) + 1)",
        SOLVE,
    ),
    "coloured ceiling one low": (
        "search/root/ceilings.py",
        "min(by_colours, highest)",
        "min(by_colours - (by_colours > 2), highest)",
        SOLVE,
    ),
    "counted ceiling one low": (
        "search/root/ceilings.py",
        "np.count_nonzero(earlier) if",
        "np.count_nonzero(earlier) - 1 if",
        SOLVE,
    ),
    "cell for orbit": (
        "search/orbital.py",
        "orbits.lowest == orbits.lowest[rank]",
        "orbits.degrees == orbits.degrees[rank]",
        FOCUSED,
    ),
    "lp prunes a tie": (
        "search/lp.py",
        "self.excess <= max(-1,",
        "self.excess < max(-1,",
        FOCUSED,
    ),
    "reduced cost doubled": (
        "search/lp.py",
        "np.maximum(excess, 0)",
        "np.maximum(2 * excess, 0)",
        FOCUSED,
    ),
    "lp bound rounded down": (
        "search/root/fractional.py",
        "capped(min(self._best.bound // SCALE",
        "capped(min((self._best.bound - 9999) // SCALE",
        FOCUSED,
    ),
    "confined vertex dropped": (
        "kernel/reductions/unconfined.py",
        "g.tally[u] != 1 or ",
        "",
        REDUCTIONS,
    ),
    "funnel with no clique": (
        "kernel/reductions/alternatives.py",
        "_missing_edge(g, near, degree, g.second[0])[0] < 0 and ",
        "",
        REDUCTIONS,
    ),
    "wide desk": (
        "kernel/reductions/alternatives.py",
        "not common and own <= 2 and theirs <= 2",
        "own <= 3",
        REDUCTIONS,
    ),
    "false twins": (
        "kernel/reductions/alternatives.py",
        "own + common == 1 and",
        "own + common <= 2 and",
        REDUCTIONS,
    ),
    "unchecked crown": (
        "kernel/reductions/crowns.py",
        "g.mark[u] == inside or partner[u] == _NOBODY or g.mark[partner[u]] != inside",
        "partner[u] == _NOBODY",
        REDUCTIONS,
    ),
    "open choice closed": (
        "model/trail.py",
        "known[v] = ruled_out",
        "known[v] = ruled_out & IN",
        REDUCTIONS,
    ),
    "unproved part settled": (
        "search/subsolver.py",
        "            if proved:",
        "            if True:",
        "resists_its_budget",
    ),
    "cover one low": (
        "search/branch_and_reduce.py",
        ".max()) + 1 - room",
        ".max()) - room",
        FOCUSED,
    ),
    "worth spent twice": (
        "kernel/weighted/conflicts.py",
        "worths[column] -= freed",
        "worths[column] -= freed * (i == 0)",
        WEIGHTS,
    ),
    "joined class blamed": (
        "kernel/weighted/cover.py",
        "&= ~(1 << (column & 63))",
        "&= -1",
        WEIGHTS,
    ),
    "split loses worth": (
        "kernel/weighted/cover.py",
        "= abs(need)",
        "= abs(need) + (need > 0)",
        WEIGHTS,
    ),
    "wide class too light": (
        "kernel/weighted/cover.py",
        "room -= worth",
        "room -= worth - 1",
        WEIGHTS,
    ),
    "last of a colour for its heaviest": (
        "search/root/ceilings.py",
        "max(heaviest[c], weights[np.uint32(near[i])])",
        "weights[np.uint32(near[i])]",
        WEIGHTS,
    ),
    "weighted peeling too far": ("presolve/peeling.py", "<= floor)", "<= floor + units)", WEIGHTS),
    "weights of a trial kept": (
        "kernel/reductions/weighted.py",
        "g.degree[v], x.weight[v] = entry[4], entry[5]",
        "g.degree[v] = entry[4]",
        "after_many_trials",
    ),
    "taken though lighter": (
        "kernel/reductions/neighbourhood.py",
        "may_outweigh(x, everyone, weight)",
        "may_outweigh(x, everyone, weight + 1)",
        WEIGHTED_RULES,
    ),
    "heavier vertex dropped": (
        "kernel/reductions/neighbourhood.py",
        "weight - x.worth[i])",
        "weight + 1 - x.worth[i])",
        WEIGHTED_RULES,
    ),
    "cover by no cliques": (
        "kernel/reductions/neighbourhood.py",
        "clique &= x.joined[i]",
        "clique &= among & (x.joined[i] | x.joined[i] >> 1)",
        WEIGHTED_RULES,
    ),
    "one of many neighbours dropped": (
        "kernel/reductions/neighbourhood.py",
        "if apart <= x.weight[v]:",
        "if apart <= 3 * x.weight[v]:",
        WEIGHTED_RULES,
    ),
    "twin with another neighbour": (
        "kernel/reductions/neighbourhood.py",
        "if same == degree:",
        "if same >= degree - 1:",
        WEIGHTED_RULES,
    ),
    "lighter set stands in": (
        "kernel/reductions/struction.py",
        "one[_EXCESS] >= other[_EXCESS]",
        "one[_EXCESS] >= max(1, other[_EXCESS] - 1)",
        WEIGHTED_RULES,
    ),
    "barely heavy set missed": (
        "kernel/reductions/struction.py",
        "if excess[depth] > 0:",
        "if excess[depth] > 1:",
        WEIGHTED_RULES,
    ),
    "unpaid weight forgotten": (
        "search/list_lp.py",
        " - int(excess[excess < 0].sum())",
        "",
        LIST_LP,
    ),
    "reduced cost drops a tie": (
        "search/list_lp.py",
        "self.excess <= max(",
        "self.excess + self.scale <= max(",
        LIST_LP,
    ),
    "set with an edge": (
        "kernel/reductions/cover_lp.py",
        "targets[at] == other:",
        "targets[at] <= other + 1 and other != u:",
        LIST_LP,
    ),
    "weighted node pruned at a tie": (
        "search/weighted_branch_and_reduce.py",
        "        if lp.best.bound < wanted:\n",
        "        if lp.best.bound <= wanted:\n",
        LIST_LP,
    ),
    "ties pruned": ("search/searcher.py", "wanted -= self._problem.ties", "wanted -= 0", COUNTS),
    "ties peeled": ("presolve/peeling.py", " - state.instance.question.ties", "", "only_tie"),
    "pivot left out": (
        "kernel/counting/maximal.py",
        "if itself >= 0:",
        "if itself >= 9999:",
        COUNTS,
    ),
    "last level not checked": (
        "kernel/counting/loop.py",
        "            if met:",
        "            if met and not met:",
        COUNTS,
    ),
    "other parts ignored": (
        "model/problem.py",
        "p.highest - spare)",
        "p.highest - spare + len(own) - 1)",
        SOLVE,
    ),
    "excluded vertices forgotten": (
        "kernel/counting/maximal.py",
        "not (kept or common)",
        "not common",
        COUNTS,
    ),
    "filter drops a stalled vertex": (
        "kernel/partite.py",
        "columns + 1, others, 0)[0]:",
        "columns + 1, others, 0)[1]:",
        KERNEL,
    ),
    "filter on a class with an edge": (
        "kernel/partite.py",
        "if graph[v] & vertices:",
        "if len(graph[v] & vertices) > 1:",
        KERNEL,
    ),
    "simplicial with two that are joined": (
        "kernel/simplicial.py",
        "return count < 2 or not",
        "return count < 3 or not",
        KERNEL,
    ),
    "hopeful child skipped": (
        "kernel/wide.py",
        "todo[j] &= left[j] | -left[j]",
        "todo[j] &= left[j] ^ -left[j]",
        RUNS,
    ),
    "transfer from no simplicial vertex": (
        "kernel/reductions/neighbourhood.py",
        "common &= closed",
        "common &= closed | 3 * (i < 2)",
        WEIGHTED_RULES,
    ),
    "subsets of no clique": (
        "kernel/counting/loop.py",
        "                clique[j] &= row[j]",
        "                clique[j] &= row[j] | (size == 1) << 9",
        COUNTS,
    ),
    "binomial one short": (
        "search/counting.py",
        "min(free, self._counting.most - size)",
        "min(free - 1, self._counting.most - size)",
        COUNTS,
    ),
    "a free vertex in every subset": (
        "kernel/counting/per_vertex.py",
        "(free - is_free) * (MOST_FREE + 1)",
        "free * (MOST_FREE + 1)",
        COUNTS,
    ),
    "weighted count without ties": (
        "kernel/counting/weighted.py",
        "cover(arena, classes, frame, weights, room)",
        "cover(arena, classes, frame, weights, room + 1)",
        COUNTS,
    ),
    "one better than the start is missed": (
        "model/question.py",
        "self.known + 1 if self.known",
        "self.known + 2 if self.known",
        GIVEN,
    ),
    "fixed vertices left out of the start": (
        "model/question.py",
        "max(0, self.known - weight)",
        "self.known",
        GIVEN,
    ),
    "slack one short": (
        "kernel/classes/layout.py",
        "(s.memory[BOUND] + 1 - frame",
        "(s.memory[BOUND] + 2 - frame",
        CLASSES,
    ),
    "filtered by a class that may be missed": (
        "kernel/classes/filtering.py",
        "s.class_weights[c] > slack and not",
        "not",
        CLASSES,
    ),
    "stand-in with another conflict": (
        "kernel/classes/loop.py",
        "lost == sizes[c])",
        "lost <= sizes[c] + 2)",
        CLASSES,
    ),
    "dominated by a vertex that it conflicts with": (
        "kernel/classes/filtering.py",
        "lacking[j] &= ~rivals[j]",
        "pass",
        CLASSES,
    ),
    "restart without the vertex in hand": (
        "search/class_stack.py",
        "left |= 1 << clique[size]",
        "pass",
        CLASSES,
    ),
    "nodes remembered for the count": (
        "kernel/classes/memo.py",
        "return slot[1]",
        "return slot[2]",
        CLASSES,
    ),
    "orbit counted once": (
        "search/class_branching.py",
        "node.multiplier * alike",
        "node.multiplier",
        CLASSES,
    ),
    "merged by size alone": ("search/orbits.py", "Form((n, key)", 'Form((n, b"")', CLASSES),
    "symmetry that ignores weights": (
        "search/orbits.py",
        "if weights is None else np.array(weights, np.int64)",
        "",
        CLASSES,
    ),
    "descent refutes one too many": (
        "search/descent.py",
        "min(self.upper_bound, self._above), 0",
        "min(self.upper_bound, self._above - 1), 0",
        CLASSES,
    ),
    "transitive bound one low": (
        "search/root/transitive.py",
        "len(self.coclique) * self.weight",
        "len(self.coclique) * self.weight - 1",
        CLASSES,
    ),
    "unproved small part": (
        "presolve/small_parts.py",
        "    if not proved:",
        "    if not best:",
        SOLVE,
    ),
    "peeled cliques forgotten": (
        "model/problem.py",
        "return max(bound, (self.question.least_wanted(self.goal) or 1) - 1)",
        "return bound",
        "clique_that_was_peeled",
    ),
}


@pytest.mark.parametrize("name", EDITS)
def test_each_edit_still_fits_the_source(name):
    file, right, *_ = EDITS[name]
    assert (ROOT / "nfsclique" / file).read_text().count(right) == 1


def chosen():
    asked = os.environ.get("EDITS")
    if asked:
        return list(EDITS) if asked == "all" else asked.split(",")
    command = ["git", "rev-parse", "HEAD"]
    commit = shutil.which("git") and subprocess.run(command, cwd=ROOT, capture_output=True).stdout
    return random.Random(commit or 0).sample(sorted(EDITS), _FEW)


@pytest.mark.edits
@pytest.mark.timeout(900)
@pytest.mark.parametrize("name", chosen())
def test_a_wrong_answer_shows(name, tmp_path):
    file, right, wrong, tests = EDITS[name]
    for folder in ("nfsclique", "launcher", "tests", "benchmarks"):
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=ignore)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    edited = tmp_path / "nfsclique" / file
    edited.write_text(edited.read_text().replace(right, wrong))
    command = [sys.executable, "-m", "pytest", "-q", "-p", "tests.differential.verdict"]
    command += ["--timeout", "120", "tests/differential", "-k", tests]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == WRONG_ANSWER, done.stdout
