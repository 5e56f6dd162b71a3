"""Side-by-side benchmarks. Run `make bench`; docs/performance.md has the method."""
