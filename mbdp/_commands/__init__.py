"""The `mbdp` command."""
