// The kernels that look a path up in each row's JSON.
import { decodeUtf8 } from "../../../vector/utf8.ts";
import { MISSING } from "../../../formats/json/tape.ts";
import type { DataType, TypeOf } from "../../../types/data_type.ts";
import type { Value } from "../../../types/value.ts";
import { scratch } from "../../../vector/allocator.ts";
import { BytesBuilder } from "../../../vector/bytes_builder.ts";
import { valueAt, vectorOf } from "../../../vector/values.ts";
import { booleanVector, type Vector } from "../../../vector/vector.ts";
import type { CallSite, Kernel } from "../../function.ts";
import { bytesOf, isNullAt, nullsOfAny } from "../../operands.ts";
import { isPathToMany } from "../signatures.ts";
import { type JsonDocument, withDocument } from "./document.ts";
import { find, findAll, keyOrIndex, parsePath, type Path } from "./path.ts";
import { TEXT_READINGS, type TextReading, VALUE_READINGS, type ValueReading } from "./readings.ts";

export type ReadingName = keyof typeof TEXT_READINGS | keyof typeof VALUE_READINGS;

/** The kernel of a function of JSON and then nothing, a path, a list of paths, or several keys. */
export function lookupKernel(name: ReadingName, site: CallSite): Kernel {
  const asText = givesText(name) ? TEXT_READINGS[name] : undefined;
  const read = givesText(name) ? textValueOf(TEXT_READINGS[name]) : VALUE_READINGS[name];
  if (isPathToMany(site.args)) return manyKernel(read, site.returns as TypeOf<"list">);
  return (args, length) => {
    const pathAt = pathsOf(args.slice(1));
    const isFixed = length > 0 && args.slice(1).every(({ kind }) => kind === "constant");
    // One level more is for the items that are counted or named.
    const levels = isFixed ? pathAt(0).length + (asText ? 0 : 1) : Infinity;
    return withDocument((document) => {
      if (asText) return lookUpTexts(document, args, pathAt, asText, site.returns);
      return vectorOf(site.returns, mapDocuments(document, args, (row) => read(document, find(document, pathAt(row)))));
    }, levels);
  };
}

function givesText(name: ReadingName): name is keyof typeof TEXT_READINGS {
  return name in TEXT_READINGS;
}

function lookUpTexts(
  document: JsonDocument,
  args: readonly Vector[],
  pathAt: (row: number) => Path,
  read: TextReading,
  type: DataType,
): Vector {
  const texts = bytesOf(args[0]);
  const given = nullsOfAny(args);
  const nulls = scratch.uint8(texts.length).fill(1);
  const output = new BytesBuilder(texts.length);
  for (let row = 0; row < texts.length; row++) {
    if (!isNullAt(given, row)) {
      document.load(texts, row);
      nulls[row] = Number(!read(document, find(document, pathAt(row)), output));
    }
    output.endRow();
  }
  return output.finish(type, nulls);
}

/** For a path with a wildcard, or a list of paths. */
function manyKernel(read: ValueReading, type: TypeOf<"list">): Kernel {
  const parse = rememberingLast(parsePath);
  function nodesOf(document: JsonDocument, paths: Value): number[] {
    if (!Array.isArray(paths)) return findAll(document, parse(paths));
    return paths.map((path) => path === null ? MISSING : find(document, parsePath(path)));
  }
  return (args) =>
    withDocument((document) => {
      const readRow = (row: number): Value =>
        nodesOf(document, valueAt(args[1], row)).map((node) => read(document, node));
      return vectorOf(type, mapDocuments(document, args, readRow));
    });
}

/** A value for each row, made while `document` holds the first argument. A NULL argument gives NULL. */
export function mapDocuments(document: JsonDocument, args: readonly Vector[], read: (row: number) => Value): Value[] {
  const texts = bytesOf(args[0]);
  const nulls = nullsOfAny(args);
  const values = new Array<Value>(texts.length).fill(null);
  for (let row = 0; row < texts.length; row++) {
    if (isNullAt(nulls, row)) continue;
    document.load(texts, row);
    values[row] = read(row);
  }
  return values;
}

/** The path of each row. */
function pathsOf(args: readonly Vector[]): (row: number) => Path {
  const parse = rememberingLast(parsePath);
  const pathAt = (row: number): Path =>
    args.length === 1 ? parse(valueAt(args[0], row)) : args.map((arg) => keyOrIndex(String(valueAt(arg, row))));
  let fixed: Path | undefined;
  return args.every(({ kind }) => kind === "constant") ? (row) => fixed ??= pathAt(row) : pathAt;
}

function rememberingLast(parse: (path: Value) => Path): (path: Value) => Path {
  let last: { readonly given: Value; readonly path: Path } | undefined;
  return (given) => (last = last?.given === given ? last : { given, path: parse(given) }).path;
}

/** The same reading, as a JavaScript string. */
export function textValueOf(read: TextReading): (document: JsonDocument, node: number) => string | null {
  const output = new BytesBuilder(1);
  return (document, node) => {
    output.size = 0;
    return read(document, node, output) ? decodeUtf8(output.data, 0, output.size) : null;
  };
}

export function validityOf(vector: Vector): Vector {
  const texts = bytesOf(vector);
  const isValid = scratch.uint8(texts.length);
  withDocument((document) => {
    for (let row = 0; row < texts.length; row++) {
      isValid[row] = Number(!isNullAt(texts.nulls, row) && !document.tryLoad(texts, row));
    }
  }, 0);
  return booleanVector(isValid, texts.nulls);
}
