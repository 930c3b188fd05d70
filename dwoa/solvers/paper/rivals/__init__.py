"""The paper's six rivals, reconstructed from their abstracts; see docs/algorithms.md."""
