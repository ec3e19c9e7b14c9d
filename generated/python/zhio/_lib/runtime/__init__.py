"""What a driver needs at run time. It imports only itself and its libraries."""
