"""Computes the reference values with SymPy and SciPy, sharing no code with the Rust."""
