"""The parts of tools/bench. docs/performance.md describes what they measure."""
