"""What every run is made of: a problem, an algorithm, and the `Search` between them."""
