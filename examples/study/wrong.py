"""A first try at the no-return inequality. `hvrp validate` shows what is wrong with it."""

import hvrp


def no_return(m: hvrp.Model) -> hvrp.Rows:
    """y[i,j,k] + y[j,i,k] <= b[i,k]: a trip that links i and j passes through i, and only once."""
    i, j, k = m.between_customers(m.AK)
    return (m.y[i, j, k] + m.y[j, i, k] <= m.b[i, k]).over(i, j, k)


FIRST_TRY = hvrp.Family("no-return-first-try", no_return, formulations=[3, 4, 5, 6], on_demand=True)
