"""The standard benchmarks and the example factories."""

from dwoa.catalogue.benchmarks import benchmark, find_entry
from dwoa.catalogue.entries import CATALOGUE, Entry, recognise
from dwoa.catalogue.factories import examples

__all__ = ["CATALOGUE", "Entry", "benchmark", "examples", "find_entry", "recognise"]
