"""The standard benchmarks and the example factories."""

from dwoa.catalogue.benchmarks import benchmark, find_entry
from dwoa.catalogue.factories import examples
from dwoa.known_benchmarks import CATALOGUE, Entry, recognise

__all__ = ["CATALOGUE", "Entry", "benchmark", "examples", "find_entry", "recognise"]
