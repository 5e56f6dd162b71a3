"""Numerical helpers that several subjects use, and the threads that they run on."""
