"""The one table reader. Its steps, in order: `decoding`, `cells`, `header`, `columns`."""
