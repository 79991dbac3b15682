"""Powers and sines as plain polynomials.

Unlike calls into the C library, these vectorise and give the same bits on every system.
"""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import inlined, kernel

_LN2 = math.log(2)
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
# Taylor coefficients, highest power first.
_ATANH = tuple(2 / k for k in range(15, 0, -2))
_ARCTAN = tuple((-1) ** (k // 2) / k for k in range(21, 0, -2))
_EXP = tuple(1 / math.factorial(k) for k in range(11, -1, -1))
_SIN = tuple((-1) ** (k // 2) / math.factorial(k) for k in range(21, 0, -2))


@inlined
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@inlined
def log(x: float) -> float:
    """The natural logarithm of a positive, normal number, to about 1e-13."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    return exponent * _LN2 + s * _polynomial(_ATANH, s * s)


@inlined
def exp(y: float) -> float:
    """e ** y, to about 1e-13, where the result is a normal number."""
    twos = np.floor(y * (1 / _LN2) + 0.5)
    scale = np.int64((np.int64(twos) + 1023) << 52).view(np.float64)
    return scale * _polynomial(_EXP, y - twos * _LN2)


@inlined
def power(x: float, exponent: float) -> float:
    """x ** exponent, to about 1e-13, where x and the result are positive, normal numbers."""
    return exp(log(x) * exponent)


@inlined
def arccos(cosine: float) -> float:
    """For a cosine from 0 to 1, which rounding may have passed."""
    tangent = math.sqrt(max(1 - cosine, 0.0) / (1 + cosine))  # of half the angle
    for _ in range(2):  # the series converges quickly for an eighth
        tangent /= 1 + math.sqrt(1 + tangent * tangent)
    return 8 * tangent * _polynomial(_ARCTAN, tangent * tangent)


@inlined
def unit_power(x: float, exponent: float) -> float:
    """`power` for any x from 0 to 1 and a positive exponent. Results below 1e-304 become 0."""
    tiny = x < 1e-300
    y = exponent * (log(x * 2.0**64 if tiny else x) - (64 * _LN2 if tiny else 0.0))
    result = exp(max(y, -700.0))
    return 0.0 if (x <= 0) | (y < -700) else result


@inlined
def sin_pi_of(t: float) -> float:
    """sin(π·t), to about 1e-15."""
    whole = np.rint(t)
    x = (t - whole) * math.pi
    sine = x * _polynomial(_SIN, x * x)
    return -sine if np.int64(whole) & 1 else sine


@kernel
def sin_pi(T: Floats) -> Floats:
    """`sin_pi_of` each number in a contiguous array of any shape."""
    result = np.empty_like(T)
    source, target = T.ravel(), result.ravel()
    for i in range(len(source)):
        target[i] = sin_pi_of(source[i])
    return result
