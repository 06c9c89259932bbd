"""Runs the pieces of `parallel.map_anywhere` and `parallel.run_tasks` on a Dask cluster."""
