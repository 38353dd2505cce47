# snakemake --cores 8 own --configfile examples/study/config.yaml. See docs/tutorial.md.
families: [examples/study/families.py]
stages:
  with-no-return: {after: subtour, add: [no-return]}
  with-sets: {after: with-no-return, add: [no-return-sets]}
own:
  instances: [golden03, golden04, golden05, golden06, golden13, golden14, golden15, golden16,
              golden17, golden18, golden19, golden20]
  stages:
    with-no-return: [4, 6]
    with-sets: [4, 6]
