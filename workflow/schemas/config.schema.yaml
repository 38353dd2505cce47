$schema: "https://json-schema.org/draft/2020-12/schema"
description: The pipeline's configuration. A key that is left out takes the shipped config's value.
type: object
additionalProperties: false
properties:
  solver: {enum: [cbc, highs]}
  literal: {type: boolean}
  time_limit: {type: [number, "null"], exclusiveMinimum: 0}
  small:
    type: object
    additionalProperties: false
    properties:
      instances:
        type: array
        uniqueItems: true
        items: {enum: [golden03, golden04, golden05, golden06]}
      stages: {$ref: "#/$defs/stages"}
  large:
    type: object
    additionalProperties: false
    properties:
      instances:
        type: array
        uniqueItems: true
        items:
          enum: [golden13, golden14, golden15, golden16, golden17, golden18, golden19, golden20]
      stages: {$ref: "#/$defs/stages"}
  own:
    type: object
    additionalProperties: false
    properties:
      instances:
        type: array
        items:
          type: [object, string]
          minLength: 1
          additionalProperties: false
          required: [file]
          properties:
            file: {type: string, minLength: 1}
            fleet: {type: string, minLength: 1}
            name: {type: string, minLength: 1}
            upper_bound: {type: [number, "null"], exclusiveMinimum: 0}
            variant: {enum: [fsmf, fsmd, fsmfd, hvrp, hd]}
            rounding: {enum: [none, nearest, up, down]}
            distance_scale: {type: number, exclusiveMinimum: 0}
            decimal: {enum: [point, comma]}
            fixed_cost_weight: {type: number, minimum: 0}
            distance_weight: {type: number, minimum: 0}
      stages: {$ref: "#/$defs/stages"}
  beyond:
    type: object
    additionalProperties: false
    properties:
      instances: {$ref: "#/$defs/bundled"}
      integer_instances: {$ref: "#/$defs/bundled"}
      time_limits:
        type: object
        propertyNames: {enum: [cuts, routes, solve, integer]}
        additionalProperties: {type: number, exclusiveMinimum: 0}
$defs:
  bundled:
    type: array
    uniqueItems: true
    items: {type: string, pattern: "^golden(0[3-6]|1[3-9]|20)$"}
  stages:
    type: object
    propertyNames:
      enum: [base, covering, covering-by-type, subtour, multistar, lifted, lifted-no-multistar]
    additionalProperties:
      type: array
      uniqueItems: true
      items: {enum: [1, 2, 3, 4, 5, 6]}
