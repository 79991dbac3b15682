"""Naming an object that is used where it is, as `moo.minimize` uses a problem.

A sweep's runs get copies. Here the calls change the original, which must keep its name if all that
they do is count themselves.
"""
