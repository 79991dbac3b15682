"""What happens around each call of a problem: repair, scaling, and keeping its outputs."""
