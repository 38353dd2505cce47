from hvrp.cli import run

run()
