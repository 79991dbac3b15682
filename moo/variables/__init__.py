"""The types of variable, and how each is named, stored, crossed and mutated."""
