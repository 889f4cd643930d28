"""Benchmarks of Cleave beside its peers. scripts/bench runs them."""
