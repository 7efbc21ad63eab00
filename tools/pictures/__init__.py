"""The manual's pictures, made by doing each recipe in a Calc window."""
