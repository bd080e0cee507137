"""One-dimensional waves computed by Cantera, as tables for a case's `profile:`."""
