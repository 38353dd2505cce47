"""People's own tables of customers, vehicles and distances, as CSV files or in workbooks."""
