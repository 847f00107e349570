"""What a term means: its value, its derivative, and its polynomial facts."""
