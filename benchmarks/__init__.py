"""Speed and memory, measured by `make bench`. No test depends on a clock."""
