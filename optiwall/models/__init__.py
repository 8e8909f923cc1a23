"""Forward models: a batch of walls in, R by band (or one rating) out."""
