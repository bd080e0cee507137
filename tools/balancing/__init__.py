"""The parts of tools/balance-study."""
