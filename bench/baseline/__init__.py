"""The CP-SAT baseline."""
