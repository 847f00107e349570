"""The search for proofs and counterexamples. What it finds counts once `derive.check` agrees."""
