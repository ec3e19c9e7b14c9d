"""Compile a Modbus device manual into working software."""
