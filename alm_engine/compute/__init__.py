"""Cache, random streams, compilation, and thread or Dask execution."""
