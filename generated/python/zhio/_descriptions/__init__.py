"""What each spec says of its device, as data for the drivers and the simulators."""
