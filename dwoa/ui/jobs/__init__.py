"""The parts of the instance picker."""
