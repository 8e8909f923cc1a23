"""The one table reader. Its steps, in order: `decoding`, `sources`, `header`, `columns`."""
