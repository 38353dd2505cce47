$schema: "https://json-schema.org/draft/2020-12/schema"
description: The pipeline's configuration. A key that is left out takes the shipped config's value.
type: object
additionalProperties: false
properties:
  solver: {enum: [cbc, highs], default: cbc}
  literal: {type: boolean, default: false}
  time_limit: {type: [number, "null"], exclusiveMinimum: 0}
  families: {type: array, items: {type: string, minLength: 1}, default: []}
  stages:
    type: object
    default: {}
    propertyNames:
      pattern: "^[A-Za-z][A-Za-z0-9_-]{0,59}$"
      description: a letter and then up to 59 letters, digits, hyphens or underscores
    additionalProperties:
      type: object
      additionalProperties: false
      required: [add]
      properties:
        after: {type: string}
        add: {type: array, minItems: 1, items: {type: [string, integer]}}
  small:
    type: object
    additionalProperties: false
    properties:
      instances:
        type: array
        uniqueItems: true
        items: {enum: [golden03, golden04, golden05, golden06]}
        default: [golden03, golden04, golden05, golden06]
      stages:
        $ref: "#/$defs/stages"
        default: {base: [1, 2, 3, 4, 5, 6], covering: [1, 2, 3, 4, 5, 6], covering-by-type: [2, 3, 4, 5],
          subtour: [1, 2, 3, 4, 5, 6], multistar: [1, 2, 3, 4], lifted: [1, 2, 3, 4]}
  large:
    type: object
    additionalProperties: false
    properties:
      instances:
        type: array
        uniqueItems: true
        items:
          enum: [golden13, golden14, golden15, golden16, golden17, golden18, golden19, golden20]
        default: [golden13, golden14, golden15, golden16, golden17, golden18, golden19, golden20]
      stages:
        $ref: "#/$defs/stages"
        default: {lifted-no-multistar: [1, 2, 3, 4, 5, 6]}
  own:
    type: object
    additionalProperties: false
    properties:
      instances:
        type: array
        default: []
        items:
          type: [object, string]
          minLength: 1
          additionalProperties: false
          required: [file]
          properties:
            file: {type: string, minLength: 1}
            fleet: {type: string, minLength: 1}
            distances: {type: string, minLength: 1}
            depot: {type: [string, integer]}
            columns: {type: object, additionalProperties: {type: [string, integer]}}
            ignore_columns: {type: array, items: {type: [string, integer]}}
            sheets: {type: object, additionalProperties: {type: [string, integer]}}
            name: {type: string, minLength: 1}
            upper_bound:
              description: a positive number, `solve`, or a .sol file
              anyOf:
                - {type: [number, "null"], exclusiveMinimum: 0}
                - {type: string, pattern: "^solve$|[.]sol$"}
            variant: {enum: [fsmf, fsmd, fsmfd, hvrp, hd]}
            rounding: {enum: [none, nearest, up, down]}
            distance_scale: {type: number, exclusiveMinimum: 0}
            decimal:
              description: point or comma, or one of them for each role
              anyOf: [{enum: [point, comma]}, {type: object, additionalProperties: {enum: [point, comma]}}]
            encoding: {type: [string, object], additionalProperties: {type: string}}
            vehicles:
              type: array
              items:
                type: [object, string]
                additionalProperties: false
                properties:
                  name: {type: [string, integer]}
                  capacity: {type: [number, string]}
                  fixed_cost: {type: [number, string]}
                  unit_cost: {type: [number, string]}
                  count: {type: [integer, string, "null"]}
            depot_at: {type: [array, string], items: {type: number}, minItems: 2, maxItems: 2}
            metric: {enum: [euclidean, great-circle]}
            fleet_rows: {enum: [vehicles, types]}
            units: {type: object, additionalProperties: {type: [string, number]}}
            cells: {type: object, additionalProperties: {type: [string, number]}}
            headers: {type: object, additionalProperties: {type: string}}
            skip_rows: {type: array, items: {type: [string, integer]}}
            keep_rows: {type: array, items: {type: [string, integer]}}
            transpose: {type: array, items: {type: string}}
            fixed_cost_weight: {type: number, minimum: 0}
            distance_weight: {type: number, minimum: 0}
      stages:
        $ref: "#/$defs/stages"
        default: {base: [1, 2, 3, 4, 5, 6], covering: [1, 2, 3, 4, 5, 6], covering-by-type: [2, 3, 4, 5],
          subtour: [1, 2, 3, 4, 5, 6], multistar: [1, 2, 3, 4], lifted: [1, 2, 3, 4],
          lifted-no-multistar: [1, 2, 3, 4, 5, 6]}
      cited: {type: [string, "null"], minLength: 1}
      seeds:
        type: array
        default: [1]
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 0, maximum: 2147483647}
      runs:
        type: object
        default: {}
        propertyNames: {minLength: 1}
        additionalProperties:
          type: [object, "null"]
          additionalProperties: false
          properties:
            command:
              description: a list of a program and its arguments; put each {placeholder} in quotes
              anyOf: [{type: array, minItems: 1, items: {type: [string, number]}}]
            time_limit: {type: number, exclusiveMinimum: 0, maximum: 1.0e+9}
            work_limit: {type: number, exclusiveMinimum: 0, maximum: 1.0e+8}
            grace: {type: number, minimum: 0, maximum: 1.0e+9}
            cores: {type: integer, minimum: 1, maximum: 256}
            workers: {type: integer, minimum: 1, maximum: 256}
            memory_mb: {type: integer, minimum: 1}
            formulation: {type: [string, integer]}
            stage: {type: string}
            solver: {enum: [highs, scip]}
            cut: {type: [array, string, integer], items: {type: [string, integer]}}
            family: {type: [array, string, integer], items: {type: [string, integer]}}
      solve_time_limit: {type: number, exclusiveMinimum: 0, default: 60}
  beyond:
    type: object
    additionalProperties: false
    properties:
      instances:
        $ref: "#/$defs/bundled"
        default: [golden03, golden04, golden05, golden06,
          golden13, golden14, golden15, golden16, golden17, golden18, golden19, golden20]
      integer_instances:
        $ref: "#/$defs/bundled"
        default: [golden03, golden04, golden05, golden06]
      larger_integer_instances:
        $ref: "#/$defs/bundled"
        default: [golden13, golden14, golden15, golden16]
      time_limits:
        type: object
        default: {cuts: 60, routes: 60, solve: 1800, integer: 180, larger: 120}
        propertyNames: {enum: [cuts, routes, solve, integer, larger]}
        additionalProperties: {type: number, exclusiveMinimum: 0}
$defs:
  bundled:
    type: array
    uniqueItems: true
    items:
      enum: [golden03, golden04, golden05, golden06,
        golden13, golden14, golden15, golden16, golden17, golden18, golden19, golden20]
  stages:
    type: object
    additionalProperties:
      type: array
      uniqueItems: true
      items: {type: [integer, string]}
