"""One thin module per command: it parses the call, runs one function of `workflows`, and prints the outcome."""
