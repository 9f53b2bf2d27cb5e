"""Checks that a run's original jobs, once searched, prove its answer.

Nothing here shares code with presolve or `split`, so that one mistake cannot fool both.
"""
