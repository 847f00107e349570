"""What the search for readable proofs and their teller agree on. The checker uses none of it."""
