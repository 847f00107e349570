"""The search for points that meet the assumptions or break the claim."""
