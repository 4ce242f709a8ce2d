"""Other programs' file formats, one to a module, each described in its docstring."""
