"""pymoo's further algorithms, by the way in which they make new points."""
