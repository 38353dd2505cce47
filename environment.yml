# conda env create -f environment.yml, in the checkout. See docs/reproduction.md.
name: hvrp
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
