"""A bulk carrier, and a city's storm drains."""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import kernel
from moo.kernels.elementary import power
from moo.problems.re_suite.limits import excess, shortfall


@kernel
def bulk_carrier(X: Floats) -> Floats:
    """`block` is the share of its bounding box that the hull fills under water."""
    F = np.empty((len(X), 4))
    for i in range(len(X)):
        length, beam, depth, draught, knots, block = X[i]
        displacement = 1.025 * length * beam * draught * block
        froude = 0.5144 * knots / math.sqrt(9.8065 * length)
        admiralty = 4456.51 + block * (4977.06 * block - 8105.61)
        admiralty -= froude * (6960.32 + block * (10847.2 * block - 12817))
        engine = power(displacement, 2 / 3) * knots**3 / admiralty

        steel = 0.034 * power(length, 1.7) * power(beam, 0.7) * power(depth, 0.4) * math.sqrt(block)
        outfit = power(length, 0.8) * power(beam, 0.6) * power(depth, 0.3) * power(block, 0.1)
        light_ship = steel + outfit + 0.17 * power(engine, 0.9)
        deadweight = displacement - light_ship

        sea_days = 5000 / 24 * knots  # a product, as in the suite's code
        daily_fuel = 0.2 + 0.19 * 24 / 1000 * engine
        cargo = deadweight - daily_fuel * (sea_days + 5) - 2 * math.sqrt(deadweight)
        port_days = 1 + cargo / 4000
        trips = 350 / (sea_days + port_days)

        price = 1.3 * (2000 * power(steel, 0.85) + 3500 * outfit + 2400 * power(engine, 0.8))
        trip_cost = 105 * daily_fuel * sea_days + 6.3 * power(deadweight, 0.8)
        yearly_cost = 0.2 * price + 40_000 * power(deadweight, 0.3) + trips * trip_cost

        metacentre = 0.53 * draught + (0.085 * block - 0.002) * beam**2 / (draught * block)
        centre_of_gravity = 1 + 0.52 * depth
        F[i, 0] = yearly_cost / (trips * cargo)
        F[i, 1] = light_ship
        F[i, 2] = -trips * cargo
        F[i, 3] = (
            shortfall(length / beam, 6.0)
            + excess(length / depth, 15.0)
            + excess(length / draught, 19.0)
            + excess(draught, 0.45 * power(deadweight, 0.31))
            + excess(draught, 0.7 * depth + 0.7)
            + excess(deadweight, 500_000.0)
            + shortfall(deadweight, 3000.0)
            + excess(froude, 0.32)
            + shortfall(metacentre - centre_of_gravity, 0.07 * beam)
        )
    return F


@kernel
def storm_drains(X: Floats) -> Floats:
    F = np.empty((len(X), 6))
    for i in range(len(X)):
        storage, treatment, overflow = X[i]
        capacity = storage * treatment
        F[i, 0] = 61704.67 + 106780.37 * (treatment + overflow)
        F[i, 1] = 3000 * storage
        F[i, 2] = 305_700 * 2289 / power(0.06 * 2289, 0.65) * treatment
        F[i, 3] = 250 * 2289 * power(math.e, 2.74 - 39.75 * treatment + 9.9 * overflow)
        F[i, 4] = 25 * (1.39 / capacity + 4940 * overflow - 80)
        F[i, 5] = (
            excess(0.00139 / capacity + 4.94 * overflow - 0.08, 1.0)
            + excess(0.000306 / capacity + 1.082 * overflow - 0.0986, 1.0)
            + excess(12.307 / capacity + 49408.24 * overflow + 4051.02, 50_000.0)
            + excess(2.098 / capacity + 8046.33 * overflow - 696.71, 16_000.0)
            + excess(2.138 / capacity + 7883.39 * overflow - 705.04, 10_000.0)
            + excess(0.417 * capacity + 1721.26 * overflow - 136.54, 2000.0)  # a product here too
            + excess(0.164 / capacity + 631.13 * overflow - 54.48, 550.0)
        )
    return F
