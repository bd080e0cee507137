"""Solutions from theory and from Cantera, against which runs are judged."""
