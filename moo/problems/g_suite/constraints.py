"""The constraints of g01 to g13, in the order of the CEC 2006 report."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import kernel


@kernel
def g01(X: Floats) -> Floats:
    G = np.empty((len(X), 9))
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, _ = X[i]
        G[i, 0] = 2 * x1 + 2 * x2 + x10 + x11 - 10
        G[i, 1] = 2 * x1 + 2 * x3 + x10 + x12 - 10
        G[i, 2] = 2 * x2 + 2 * x3 + x11 + x12 - 10
        G[i, 3] = x10 - 8 * x1
        G[i, 4] = x11 - 8 * x2
        G[i, 5] = x12 - 8 * x3
        G[i, 6] = x10 - 2 * x4 - x5
        G[i, 7] = x11 - 2 * x6 - x7
        G[i, 8] = x12 - 2 * x8 - x9
    return G


@kernel
def g02(X: Floats) -> Floats:
    G = np.empty((len(X), 2))
    for i in range(len(X)):
        product, total = 1.0, 0.0
        for j in range(X.shape[1]):
            product *= X[i, j]
            total += X[i, j]
        G[i, 0] = 0.75 - product
        G[i, 1] = total - 7.5 * X.shape[1]
    return G


@kernel
def g03_equalities(X: Floats) -> Floats:
    h = np.empty(len(X))
    for i in range(len(X)):
        squares = 0.0
        for j in range(X.shape[1]):
            squares += X[i, j] ** 2
        h[i] = squares - 1
    return h


@kernel
def g04(X: Floats) -> Floats:
    G = np.empty((len(X), 6))
    for i in range(len(X)):
        x1, x2, x3, x4, x5 = X[i]
        u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
        v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
        w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
        G[i, 0] = u - 92
        G[i, 1] = -u
        G[i, 2] = v - 110
        G[i, 3] = 90 - v
        G[i, 4] = w - 25
        G[i, 5] = 20 - w
    return G


@kernel
def g05(X: Floats) -> Floats:
    G = np.empty((len(X), 2))
    for i in range(len(X)):
        _, _, x3, x4 = X[i]
        G[i, 0] = x3 - x4 - 0.55
        G[i, 1] = x4 - x3 - 0.55
    return G


@kernel
def g05_equalities(X: Floats) -> Floats:
    H = np.empty((len(X), 3))
    for i in range(len(X)):
        x1, x2, x3, x4 = X[i]
        H[i, 0] = 1000 * (math.sin(-x3 - 0.25) + math.sin(-x4 - 0.25)) + 894.8 - x1
        H[i, 1] = 1000 * (math.sin(x3 - 0.25) + math.sin(x3 - x4 - 0.25)) + 894.8 - x2
        H[i, 2] = 1000 * (math.sin(x4 - 0.25) + math.sin(x4 - x3 - 0.25)) + 1294.8
    return H


@kernel
def g06(X: Floats) -> Floats:
    G = np.empty((len(X), 2))
    for i in range(len(X)):
        x1, x2 = X[i]
        G[i, 0] = 100 - (x1 - 5) ** 2 - (x2 - 5) ** 2
        G[i, 1] = (x1 - 6) ** 2 + (x2 - 5) ** 2 - 82.81
    return G


@kernel
def g07(X: Floats) -> Floats:
    G = np.empty((len(X), 8))
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = X[i]
        G[i, 0] = 4 * x1 + 5 * x2 - 3 * x7 + 9 * x8 - 105
        G[i, 1] = 10 * x1 - 8 * x2 - 17 * x7 + 2 * x8
        G[i, 2] = -8 * x1 + 2 * x2 + 5 * x9 - 2 * x10 - 12
        G[i, 3] = 3 * (x1 - 2) ** 2 + 4 * (x2 - 3) ** 2 + 2 * x3**2 - 7 * x4 - 120
        G[i, 4] = 5 * x1**2 + 8 * x2 + (x3 - 6) ** 2 - 2 * x4 - 40
        G[i, 5] = x1**2 + 2 * (x2 - 2) ** 2 - 2 * x1 * x2 + 14 * x5 - 6 * x6
        G[i, 6] = 0.5 * (x1 - 8) ** 2 + 2 * (x2 - 4) ** 2 + 3 * x5**2 - x6 - 30
        G[i, 7] = -3 * x1 + 6 * x2 + 12 * (x9 - 8) ** 2 - 7 * x10
    return G


@kernel
def g08(X: Floats) -> Floats:
    G = np.empty((len(X), 2))
    for i in range(len(X)):
        x1, x2 = X[i]
        G[i, 0] = x1**2 - x2 + 1
        G[i, 1] = 1 - x1 + (x2 - 4) ** 2
    return G


@kernel
def g09(X: Floats) -> Floats:
    G = np.empty((len(X), 4))
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7 = X[i]
        G[i, 0] = 2 * x1**2 + 3 * x2**4 + x3 + 4 * x4**2 + 5 * x5 - 127
        G[i, 1] = 7 * x1 + 3 * x2 + 10 * x3**2 + x4 - x5 - 282
        G[i, 2] = 23 * x1 + x2**2 + 6 * x6**2 - 8 * x7 - 196
        G[i, 3] = 4 * x1**2 + x2**2 - 3 * x1 * x2 + 2 * x3**2 + 5 * x6 - 11 * x7
    return G


@kernel
def g10(X: Floats) -> Floats:
    G = np.empty((len(X), 6))
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8 = X[i]
        G[i, 0] = 0.0025 * (x4 + x6) - 1
        G[i, 1] = 0.0025 * (x5 + x7 - x4) - 1
        G[i, 2] = 0.01 * (x8 - x5) - 1
        G[i, 3] = -x1 * x6 + 833.33252 * x4 + 100 * x1 - 83333.333
        G[i, 4] = -x2 * x7 + 1250 * x5 + x2 * x4 - 1250 * x4
        G[i, 5] = -x3 * x8 + 1250000 + x3 * x5 - 2500 * x5
    return G


def g11_equalities(X: Floats) -> Floats:
    return X[:, 1] - X[:, 0] ** 2


@kernel
def g12(X: Floats) -> Floats:
    """Inside any of 9³ balls. The nearest centre is found by rounding."""
    g = np.empty(len(X))
    for i in range(len(X)):
        squares = 0.0
        for j in range(3):
            squares += (X[i, j] - min(max(np.rint(X[i, j]), 1.0), 9.0)) ** 2
        g[i] = squares - 0.0625
    return g


@kernel
def g13_equalities(X: Floats) -> Floats:
    H = np.empty((len(X), 3))
    for i in range(len(X)):
        x1, x2, x3, x4, x5 = X[i]
        H[i, 0] = x1**2 + x2**2 + x3**2 + x4**2 + x5**2 - 10
        H[i, 1] = x2 * x3 - 5 * x4 * x5
        H[i, 2] = x1**3 + x2**3 + 1
    return H
