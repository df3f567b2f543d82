"""The command flaredisk-fit. docs/fitting.md has the method."""
