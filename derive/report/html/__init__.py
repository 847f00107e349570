"""Prose and figures as HTML, with MathML and SVG."""
