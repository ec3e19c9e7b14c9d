"""What a driver needs at run time. It imports nothing from outside this folder but its libraries."""
