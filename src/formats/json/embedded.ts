// JSON within the cells of a CSV file, which is how nested values are written there.
import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { copyBytes } from "../../vector/bytes_builder.ts";
import type { Vector } from "../../vector/vector.ts";
import { type CellFault, type Cells, isNested, parseCells } from "../text/cells.ts";
import type { Spelling } from "../text/spelling.ts";
import { nestingOf, parseValues } from "./columns.ts";
import { JsonFault, skipSpace } from "./scanner.ts";
import { MISSING, Tape } from "./tape.ts";

/** As `parseCells`, for nested types too. */
export function parseCellsOrJson(cells: Cells, type: DataType, spelling: Spelling, fault: CellFault): Vector {
  if (!isNested(type)) return parseCells(cells, type, spelling, fault);
  const { length } = cells.starts;
  // In the copy, each cell is followed by the zero that the scanner needs.
  const data = scratch.uint8(cells.ends.reduce((size, end, row) => size + end - cells.starts[row], length));
  const starts = scratch.int32(length).fill(data.length);
  const nodes = scratch.int32(length);
  const tape = new Tape(data, nestingOf(type));
  try {
    for (let row = 0, at = 0; row < length; row++) {
      const end = copyBytes(cells.data, cells.starts[row], cells.ends[row], data, at);
      data[end] = 0;
      starts[row] = skipSpace(data, at);
      nodes[row] = starts[row] === end ? MISSING : tape.size;
      if (nodes[row] !== MISSING && skipSpace(data, tape.add(starts[row])) !== end) throw fault(row);
      at = end + 1;
    }
    return parseValues(tape, nodes, type, { isInferred: false, ignoreUnknownFields: true });
  } catch (error) {
    throw error instanceof JsonFault ? fault(starts.findLastIndex((start) => start <= error.at)) : error;
  }
}
