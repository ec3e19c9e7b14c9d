"""The parts of `zhgen simulate`."""
