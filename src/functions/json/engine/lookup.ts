// The kernels that look a path up in each row's JSON.
import { MISSING } from "../../../formats/json/tape.ts";
import { type DataType, itemType, type TypeOf } from "../../../types/data_type.ts";
import type { Value } from "../../../types/value.ts";
import { scratch } from "../../../vector/allocator.ts";
import { nullsOf, withNulls } from "../../../vector/take.ts";
import { valueAt } from "../../../vector/values.ts";
import { packedListVector, type Vector } from "../../../vector/vector.ts";
import type { CallSite, Kernel } from "../../function.ts";
import { nullsOfAny } from "../../operands.ts";
import { isPathToMany } from "../signatures.ts";
import { type Documents, mapDocuments } from "./documents.ts";
import { find, findAll, keyOrIndex, parsePath, type Path } from "./path.ts";
import { type Reading, READINGS } from "./readings.ts";

/** The kernel of a function of JSON and then nothing, a path, a list of paths, or several keys. */
export function lookupKernel(name: keyof typeof READINGS, site: CallSite): Kernel {
  const lookUp = name !== "entries" && isPathToMany(site.args) ? lookUpMany : lookUpOne;
  return ([texts, ...paths]) => {
    const nulls = nullsOfAny([texts, ...paths]);
    return withNulls(lookUp(withNulls(texts, nulls), paths, READINGS[name], site.returns), nulls);
  };
}

function lookUpOne(texts: Vector, paths: readonly Vector[], { read, opens }: Reading, type: DataType): Vector {
  const parse = rememberingLast(parsePath);
  const pathAt = (row: number): Path =>
    paths.length === 1 ? parse(valueAt(paths[0], row)) : paths.map((key) => keyOrIndex(String(valueAt(key, row))));
  const fixed = texts.length > 0 && paths.every(({ kind }) => kind === "constant") ? pathAt(0) : undefined;

  function readChunk({ tape, roots: [nodes], firstRow }: Documents): Vector {
    for (let row = 0; row < nodes.length; row++) {
      if (nodes[row] !== MISSING) nodes[row] = find(tape, nodes[row], fixed ?? pathAt(firstRow + row));
    }
    return read(tape, nodes, type);
  }
  return mapDocuments([texts], readChunk, { levels: fixed && fixed.length + (opens ? 1 : 0) });
}

/** For a path with a wildcard, or a list of paths. */
function lookUpMany(texts: Vector, [paths]: readonly Vector[], { read }: Reading, type: DataType): Vector {
  const parse = rememberingLast(parsePath);
  const parseEach = rememberingLast((list) => (list as Value[]).map((path) => path === null ? null : parsePath(path)));

  return mapDocuments([texts], ({ tape, roots: [roots], firstRow }) => {
    const found: number[] = [];
    const offsets = scratch.int32(roots.length + 1).fill(0);
    for (let row = 0; row < roots.length; row++) {
      const given = roots[row] === MISSING ? null : valueAt(paths, firstRow + row);
      if (typeof given === "string") findAll(tape, roots[row], parse(given), found);
      else if (given !== null) {
        for (const path of parseEach(given)) found.push(path ? find(tape, roots[row], path) : MISSING);
      }
      offsets[row + 1] = found.length;
    }
    return packedListVector(type, read(tape, new Int32Array(found), itemType(type as TypeOf<"list">)), offsets);
  });
}

function rememberingLast<Parsed>(parse: (path: Value) => Parsed): (path: Value) => Parsed {
  let last: { readonly given: Value; readonly parsed: Parsed } | undefined;
  return (given) => (last = last?.given === given ? last : { given, parsed: parse(given) }).parsed;
}

export function validityOf(texts: Vector): Vector {
  const read = ({ tape, roots: [roots] }: Documents): Vector => READINGS.exists.read(tape, roots);
  return withNulls(mapDocuments([texts], read, { levels: 0, lenient: true }), nullsOf(texts));
}
