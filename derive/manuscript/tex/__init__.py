"""From files to formulas in their sentences. TeX is never run."""
