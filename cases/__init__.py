"""Seeded sites, and references to compare with, that the tests and the benchmarks share."""
