"""One function per command: it reads the inputs, calls the domain code, and writes the outputs when given ``out``.

The functions are public under the names that `ccscurate` exports. These modules' own paths are private.
"""
