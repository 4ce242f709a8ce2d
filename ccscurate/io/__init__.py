"""Reading and writing files: one tolerant table reader, one module per format, and safe writers."""
