"""The objectives of g01 to g13."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import kernel
from moo.kernels.elementary import sin_pi


@kernel
def g01(X: Floats) -> Floats:
    f = np.zeros(len(X))
    for i in range(len(X)):
        for j in range(13):
            f[i] += 5 * X[i, j] * (1 - X[i, j]) if j < 4 else -X[i, j]
    return f


@kernel
def g02(X: Floats) -> Floats:
    f, cosines = np.empty(len(X)), sin_pi(0.5 - X * (1 / math.pi))
    for i in range(len(X)):
        total, product, weighted = 0.0, 1.0, 0.0
        for j in range(X.shape[1]):
            total += cosines[i, j] ** 4
            product *= cosines[i, j] ** 2
            weighted += (j + 1) * X[i, j] ** 2
        f[i] = -abs(total - 2 * product) / math.sqrt(weighted)
    return f


@kernel
def g03(X: Floats) -> Floats:
    f = np.empty(len(X))
    for i in range(len(X)):
        product = 1.0
        for j in range(X.shape[1]):
            product *= math.sqrt(X.shape[1]) * X[i, j]
        f[i] = -product
    return f


@kernel
def g04(X: Floats) -> Floats:
    f = np.empty(len(X))
    for i in range(len(X)):
        x1, _, x3, _, x5 = X[i]
        f[i] = 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141
    return f


@kernel
def g05(X: Floats) -> Floats:
    f = np.empty(len(X))
    for i in range(len(X)):
        x1, x2, _, _ = X[i]
        f[i] = 3 * x1 + 1e-6 * x1**3 + 2 * x2 + 2e-6 / 3 * x2**3
    return f


@kernel
def g06(X: Floats) -> Floats:
    f = np.empty(len(X))
    for i in range(len(X)):
        x1, x2 = X[i]
        f[i] = (x1 - 10) ** 3 + (x2 - 20) ** 3
    return f


@kernel
def g07(X: Floats) -> Floats:
    f = np.empty(len(X))
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = X[i]
        f[i] = x1**2 + x2**2 + x1 * x2 - 14 * x1 - 16 * x2 + (x3 - 10) ** 2 + 4 * (x4 - 5) ** 2
        f[i] += (x5 - 3) ** 2 + 2 * (x6 - 1) ** 2 + 5 * x7**2 + 7 * (x8 - 11) ** 2
        f[i] += 2 * (x9 - 10) ** 2 + (x10 - 7) ** 2 + 45
    return f


@kernel
def g08(X: Floats) -> Floats:
    f, sines = np.empty(len(X)), sin_pi(2 * X)
    for i in range(len(X)):
        x1, x2 = X[i]
        f[i] = -(sines[i, 0] ** 3) * sines[i, 1] / (x1**3 * (x1 + x2))
    return f


@kernel
def g09(X: Floats) -> Floats:
    f = np.empty(len(X))
    for i in range(len(X)):
        x1, x2, x3, x4, x5, x6, x7 = X[i]
        f[i] = (x1 - 10) ** 2 + 5 * (x2 - 12) ** 2 + x3**4 + 3 * (x4 - 11) ** 2 + 10 * x5**6
        f[i] += 7 * x6**2 + x7**4 - 4 * x6 * x7 - 10 * x6 - 8 * x7
    return f


def g10(X: Floats) -> Floats:
    return X[:, 0] + X[:, 1] + X[:, 2]


@kernel
def g11(X: Floats) -> Floats:
    f = np.empty(len(X))
    for i in range(len(X)):
        x1, x2 = X[i]
        f[i] = x1**2 + (x2 - 1) ** 2
    return f


@kernel
def g12(X: Floats) -> Floats:
    f = np.empty(len(X))
    for i in range(len(X)):
        x1, x2, x3 = X[i]
        f[i] = ((x1 - 5) ** 2 + (x2 - 5) ** 2 + (x3 - 5) ** 2) / 100 - 1
    return f


@kernel
def g13(X: Floats) -> Floats:
    f = np.empty(len(X))
    for i in range(len(X)):
        x1, x2, x3, x4, x5 = X[i]
        f[i] = math.exp(x1 * x2 * x3 * x4 * x5)
    return f
