"""Figures, layer styles and the calculation report. They are made from tables, and given back as bytes."""
