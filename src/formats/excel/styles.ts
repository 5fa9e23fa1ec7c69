// A workbook stores dates and times as numbers. Only a cell's number format tells them apart (ECMA-376, 18.8.30).
import type { ReadableFile } from "../../fs/file_system.ts";
import type { ZipEntry } from "../../fs/zip/directory.ts";
import { parsePart, withEntitiesDecoded } from "./xml.ts";

/** What a format shows a number as. */
export type NumberKind = "number" | "date" | "timestamp" | "time" | "duration";

/** The formats that a workbook need not spell out, by ranges of ids. Those from 27 to 36, and from 50, are Asian. */
const BUILT_IN: readonly (readonly [first: number, last: number, NumberKind])[] = [
  [14, 17, "date"],
  [18, 21, "time"],
  [22, 22, "timestamp"],
  [27, 31, "date"],
  [32, 35, "time"],
  [36, 36, "date"],
  [45, 45, "time"],
  [46, 46, "duration"],
  [47, 47, "time"],
  [50, 58, "date"],
];

/** The kind of each style, by its position. */
export async function readStyles(file: ReadableFile, part: ZipEntry | undefined): Promise<NumberKind[]> {
  if (part === undefined) return [];
  const spelledOut = new Map<number, NumberKind>();
  const formatIds: number[] = [];
  let section = "";
  await parsePart(file, part, {
    open(name, attributes) {
      if (name === "numFmts" || name === "cellXfs") section = name;
      if (name === "xf" && section === "cellXfs") formatIds.push(Number(attributes().numFmtId));
      if (name !== "numFmt" || section !== "numFmts") return;
      const { numFmtId, formatCode = "" } = attributes();
      spelledOut.set(Number(numFmtId), kindOfFormat(withEntitiesDecoded(formatCode)));
    },
    close(name) {
      if (name === section) section = "";
    },
  });
  return formatIds.map((id) =>
    spelledOut.get(id) ?? BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? "number"
  );
}

function kindOfFormat(code: string): NumberKind {
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, "").toLowerCase();
  if (/\[(h+|m+|s+)\]/.test(unquoted)) return "duration";
  // Brackets hold colours, conditions and locales. Later sections are for negative numbers and text.
  const [letters] = unquoted.replace(/\[[^[\]]*\]|general|am\/pm/g, "").split(";");
  const hasTime = /[hs]/.test(letters);
  if (/[yd]|mmm/.test(letters)) return hasTime ? "timestamp" : "date";
  if (hasTime) return "time";
  return letters.includes("m") && !/[0#]/.test(letters) ? "date" : "number";
}
