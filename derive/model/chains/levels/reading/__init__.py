"""What the author wrote, as moves between levels and phases."""
