"""Figures, drawn with matplotlib inside `style.house_style`."""
