"""Estimates of work with all their fitted constants, budgets, progress and interrupts."""
