"""Redrafting a proof so that a reader can follow it. Start at `redraft`."""
