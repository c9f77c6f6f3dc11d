"""Exact radii of convergence of p-adic differential equations."""
