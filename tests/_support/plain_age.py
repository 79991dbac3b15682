"""pymoo's AGE-MOEAs without numba, which would compile them for ten seconds in each process."""

from types import SimpleNamespace

import numpy as np
from pymoo.algorithms.moo import age, age2


def leave_uncompiled(monkeypatch):
    kinds = SimpleNamespace(intp=np.intp, boolean=np.bool_, float64=np.float64)
    for module in (age, age2):
        monkeypatch.setattr(module, "numba", kinds)
    for name in ("find_corner_solutions", "point_2_line_distance"):
        monkeypatch.setattr(age, name, getattr(age, name).py_func)
    # numba raises an error where NumPy would only warn.
    projection = np.errstate(divide="raise")(age2.project_on_manifold.py_func)
    monkeypatch.setattr(age2, "project_on_manifold", projection)
    for survival, name in (
        (age.AGEMOEASurvival, "minkowski_distances"),
        (age2.AGEMOEA2Survival, "pairwise_distances"),
    ):
        monkeypatch.setattr(survival, name, staticmethod(getattr(survival, name).py_func))
