from ._commands.cli import script

raise SystemExit(script())
