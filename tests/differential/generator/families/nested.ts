// Lists and structs, made and taken apart again. PostgreSQL has few of these.
import type { Family } from "../forms.ts";

const INTEGERS = "[{integer}, {integer}, 2]";

export const NESTED: Family = {
  scalars: {
    integer: [
      "list_count([{integer}, {integer}])",
      "list_reduce([{integer}, {integer}, 1], (a, b) -> a - b)",
      "list_reduce([{integer} % 99, 3], (a, b, i) -> a * i - b, {integer} % 99)",
      `{list_min|list_max|list_first|list_last|list_unique}(${INTEGERS})`,
      `repeat(${INTEGERS}, {0|2})[{1|5|-2}]`,
      `list_select(${INTEGERS}, [3, 1])[{1|2}]`,
      `list_where(${INTEGERS}, [false, true, true])[1]`,
      "struct_insert(struct_pack(a := {integer}), b := {integer}).{a|b}",
      // struct_update is left out: DuckDB reads out of bounds when it optimizes a call of it.
      "struct_concat(struct_pack(a := {integer}), struct_pack(b := {integer})).{a|b}",
    ],
    text: ["list_string_agg([{text}, {text}])", "list_aggregate([{integer}, {integer}], 'string_agg', '-')"],
    boolean: [`({integer} {|NOT} IN ${INTEGERS})`, "contains([{text}, 'a'], {text})"],
  },
  aggregates: {
    integer: [
      "list({integer} ORDER BY $1 NULLS LAST)[{1|2|-1}]",
      "max({integer}, 2)[2]",
      "cardinality(histogram({text}))",
      "bit_count(bitstring_agg({integer} % 8, -8, 8))",
      "sum({boolean}){suffix}",
    ],
    text: ["string_agg({integer}, '-' ORDER BY $1)"],
  },
};
