"""Separate hosts on one machine, and a Slurm on them. It all needs root."""
