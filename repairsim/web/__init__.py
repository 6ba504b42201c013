"""The workbench of `repairsim serve`. Only `server` and `pages` need the `web` extra."""
