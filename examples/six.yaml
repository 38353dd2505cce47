format_version: 1
file: six.csv
vehicles:
- name=van,capacity=8,fixed_cost=10
- name=lorry,capacity=16,fixed_cost=25
