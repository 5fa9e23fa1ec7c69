// The parts of file paths, and the escapes of URLs.
import { QuernError } from "../../common/errors.ts";
import { Bool, listType, Utf8 } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { noteTakingApart } from "../result_size.ts";
import { STRING } from "../type_classes.ts";

const PATH = { args: { path: STRING, separator: STRING }, optional: 1 };

/** `separator` is `forward_slash`, `backslash` or `system`. Anything else stands for both slashes. */
function split(path: string, separator: string | undefined): string[] {
  noteTakingApart(path);
  if (separator === "backslash") return path.split("\\");
  return path.split(separator === "forward_slash" || separator === "system" ? "/" : /[/\\]/);
}

export const PATH_FUNCTIONS: readonly ScalarFunction[] = [
  defineScalar({
    name: "parse_dirname",
    signature: { ...PATH, returns: Utf8 },
    doc: "The first folder of a path. Both slashes divide it, unless `separator` is `forward_slash` or `backslash`.",
    examples: [{ sql: "parse_dirname('data/2024/jan.csv')", result: "data" }],
    call(path: string, separator?: string) {
      const parts = split(path, separator);
      return parts.length === 1 ? "" : parts[0] || path[0];
    },
  }),
  defineScalar({
    name: "parse_dirpath",
    signature: { ...PATH, returns: Utf8 },
    doc: "A path without its last part.",
    examples: [{ sql: "parse_dirpath('data/2024/jan.csv')", result: "data/2024" }],
    call(path: string, separator?: string) {
      const parts = split(path, separator);
      return path.length === 1 && parts.length === 2 ? path : path.slice(0, -parts.at(-1)!.length - 1);
    },
  }),
  defineScalar({
    name: "parse_filename",
    signature: [
      { args: { path: STRING, trim_extension: Bool, separator: STRING }, optional: 2, returns: Utf8 },
      { ...PATH, returns: Utf8 },
    ],
    doc: "The last part of a path, with or without its extension.",
    examples: [{ sql: "parse_filename('data/2024/jan.csv', true)", result: "jan" }],
    call(path: string, option?: boolean | string, separator?: string) {
      const name = split(path, typeof option === "string" ? option : separator).at(-1)!;
      return option === true && name.includes(".") ? name.slice(0, name.lastIndexOf(".")) : name;
    },
  }),
  defineScalar({
    name: "parse_path",
    signature: { ...PATH, returns: listType(Utf8) },
    doc: "The parts of a path. A slash at its start is the first.",
    examples: [{ sql: "parse_path('/data/jan.csv')", result: "[/, data, jan.csv]" }],
    call: (path: string, separator?: string) =>
      split(path, separator).map((part, i) => i === 0 && part === "" ? path.slice(0, 1) : part).filter(Boolean),
  }),
  defineScalar({
    name: "url_decode",
    signature: { args: { str: STRING }, returns: Utf8 },
    doc: "Undoes `url_encode`. A `+` stays as it is.",
    examples: [{ sql: "url_decode('caf%C3%A9%20noir')", result: "café noir" }],
    call(text: string) {
      try {
        return text.replace(/(?:%[0-9a-f]{2})+/gi, decodeURIComponent);
      } catch (cause) {
        throw new QuernError("execution", `The escapes in ${describeValue(text, Utf8)} are not UTF-8`, { cause });
      }
    },
  }),
  defineScalar({
    name: "url_encode",
    signature: { args: { str: STRING }, returns: Utf8 },
    doc: "Escapes all but ASCII letters, digits and `-._~`, for use in a URL.",
    examples: [{ sql: "url_encode('café noir')", result: "caf%C3%A9%20noir" }],
    call: (text: string) =>
      encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`),
  }),
];
