import { hexText } from "../../types/display.ts";

/** JSON text for converted values. What a JSON number cannot hold exactly is written as a string. */
export function jsonText(value: unknown): string {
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
