"""Turn a manual, a register table or a SunSpec model into a draft spec."""
