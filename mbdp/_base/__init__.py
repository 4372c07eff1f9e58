"""What every other part may use: errors, files, progress and kernels. It knows no linguistics."""
