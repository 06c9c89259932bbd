"""Named rewrites that change one convention of a dependency tree. `catalogue` lists them."""
