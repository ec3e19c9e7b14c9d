"""What the commands do to a real device: find it, hold it against its spec, save and restore it."""
