"""The code that all models share. It is private, and may change in any release."""
