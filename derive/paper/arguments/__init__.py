"""Reading what a declaration is given, and refusing what would have no effect."""
