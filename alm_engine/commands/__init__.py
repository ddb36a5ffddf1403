"""The commands of `alm`. Each imports the engine on use, so that `--help` answers at once."""
