# Our proofs beside VRPSolverEasy's, on instances 13 to 20 in five variants. See docs/performance.md.
own:
  instances:
    - {file: golden13, variant: fsmf, name: golden13-fsmf}
    - {file: golden13, variant: fsmd, name: golden13-fsmd}
    - {file: golden13, variant: fsmfd, name: golden13-fsmfd}
    - {file: golden13, variant: hvrp, name: golden13-hvrp}
    - {file: golden13, variant: hd, name: golden13-hd}
    - {file: golden14, variant: fsmf, name: golden14-fsmf}
    - {file: golden14, variant: fsmd, name: golden14-fsmd}
    - {file: golden14, variant: fsmfd, name: golden14-fsmfd}
    - {file: golden14, variant: hvrp, name: golden14-hvrp}
    - {file: golden14, variant: hd, name: golden14-hd}
    - {file: golden15, variant: fsmf, name: golden15-fsmf}
    - {file: golden15, variant: fsmd, name: golden15-fsmd}
    - {file: golden15, variant: fsmfd, name: golden15-fsmfd}
    - {file: golden15, variant: hvrp, name: golden15-hvrp}
    - {file: golden15, variant: hd, name: golden15-hd}
    - {file: golden16, variant: fsmf, name: golden16-fsmf}
    - {file: golden16, variant: fsmd, name: golden16-fsmd}
    - {file: golden16, variant: fsmfd, name: golden16-fsmfd}
    - {file: golden16, variant: hvrp, name: golden16-hvrp}
    - {file: golden16, variant: hd, name: golden16-hd}
    - {file: golden17, variant: fsmf, name: golden17-fsmf}
    - {file: golden17, variant: fsmd, name: golden17-fsmd}
    - {file: golden17, variant: fsmfd, name: golden17-fsmfd}
    - {file: golden17, variant: hvrp, name: golden17-hvrp}
    - {file: golden17, variant: hd, name: golden17-hd}
    - {file: golden18, variant: fsmf, name: golden18-fsmf}
    - {file: golden18, variant: fsmd, name: golden18-fsmd}
    - {file: golden18, variant: fsmfd, name: golden18-fsmfd}
    - {file: golden18, variant: hvrp, name: golden18-hvrp}
    - {file: golden18, variant: hd, name: golden18-hd}
    - {file: golden19, variant: fsmf, name: golden19-fsmf}
    - {file: golden19, variant: fsmd, name: golden19-fsmd}
    - {file: golden19, variant: fsmfd, name: golden19-fsmfd}
    - {file: golden19, variant: hvrp, name: golden19-hvrp}
    - {file: golden19, variant: hd, name: golden19-hd}
    - {file: golden20, variant: fsmf, name: golden20-fsmf}
    - {file: golden20, variant: fsmd, name: golden20-fsmd}
    - {file: golden20, variant: fsmfd, name: golden20-fsmfd}
    - {file: golden20, variant: hvrp, name: golden20-hvrp}
    - {file: golden20, variant: hd, name: golden20-hd}
  runs:
    hvrp: {cores: 2}
    VRPSolverEasy:
      command: ["{python}", examples/solvers/with_vrpsolvereasy.py, "{instance}", "{solution}", "{seconds}",
                "{best_known}"]
      grace: 30
