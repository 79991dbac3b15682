"""Base classes and kernels that serve a family of algorithms."""
