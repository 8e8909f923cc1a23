"""Price lists as merchants write them: their units, their columns, their products, the sheet."""
