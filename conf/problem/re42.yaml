# A bulk carrier: cost of transport, weight, yearly cargo (negated) and violation.
_target_: moo.problems.re_suite.re42
