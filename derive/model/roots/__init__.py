"""Where a term vanishes or changes sign, in closed form and in numbers."""
