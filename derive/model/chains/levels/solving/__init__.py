"""The equations of a chain, for one order of its thresholds."""
