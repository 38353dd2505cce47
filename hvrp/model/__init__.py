"""The paper's mathematics: variables, formulations, valid inequalities, liftings and stages."""
