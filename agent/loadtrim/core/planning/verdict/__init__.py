"""Judging an arrangement from its positions alone, and putting that into words."""
