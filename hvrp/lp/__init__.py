"""CBC and HiGHS, the loop that adds rows and columns, and the check of a bound."""
