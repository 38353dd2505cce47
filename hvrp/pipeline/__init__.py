"""What the Snakemake rules call, along the way of a run.

`config` reads the configuration, `jobs` lists the jobs, `running` runs one, `collecting` gathers
their results, and `reports` writes the tables and figures.
"""
