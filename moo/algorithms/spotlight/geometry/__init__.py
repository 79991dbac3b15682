"""The kernels that fit, sample and cover a piece of a front."""
