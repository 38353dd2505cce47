# conda env create -f environment.yml, in the checkout. See docs/pipeline.md.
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
