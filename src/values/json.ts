import { inSlices, type Pausing, ROWS_BETWEEN_PAUSES } from "../common/pausing.ts";
import { hexText } from "../types/display.ts";

/** The text of a JSON array of converted rows. */
export function* jsonArrayText(rows: readonly unknown[]): Pausing<string> {
  const pieces: string[] = [];
  const addPiece = (start: number, end: number): void =>
    void pieces.push(jsonText(rows.slice(start, end)).slice(1, -1));
  yield* inSlices(rows.length, addPiece, ROWS_BETWEEN_PAUSES);
  return `[${pieces.join(",")}]`;
}

/** What a JSON number cannot hold exactly is written as a string. */
function jsonText(value: unknown): string {
  return JSON.stringify(value, (_key, part) => {
    if (typeof part === "bigint" || (typeof part === "number" && !Number.isFinite(part))) return String(part);
    if (part instanceof Uint8Array) return hexText(part);
    return part instanceof Map ? Object.fromEntries([...part].map(([key, item]) => [keyText(key), item])) : part;
  });
}

function keyText(key: unknown): string {
  const text = jsonText(key);
  return text.startsWith('"') ? JSON.parse(text) : text;
}
