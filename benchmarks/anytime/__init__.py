"""Measurements of the preset `anytime`, which `minimize` runs by default."""
