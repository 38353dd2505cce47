"""Separation for sets of any size, and the integer programs on HiGHS and SCIP."""
