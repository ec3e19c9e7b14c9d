"""Measure zhgen beside its peers: `make benchmark`."""
