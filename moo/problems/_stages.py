"""Lets a long kernel be written as short functions, at no cost in compile time."""

from typing import cast

import numba

from moo.kernels import Function


def stage(function: Function) -> Function:
    """For a loop with one caller. As a kernel, it would be optimised both alone and in there."""
    return cast(Function, numba.njit(function, inline="always", error_model="numpy"))
