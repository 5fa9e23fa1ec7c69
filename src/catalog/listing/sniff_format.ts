// Tells the format of a file whose name does not.
import type { FormatName } from "../../formats/format.ts";
import { detectStorage, openText } from "../../formats/text/storage.ts";
import type { FileSystem, ReadableFile } from "../../fs/file_system.ts";

const HEAD_BYTES = 1024;

/** Over the first bytes, as Latin-1. */
const SIGNATURES: readonly (readonly [FormatName, RegExp])[] = [
  ["parquet", /^PAR1\p{Cc}/u],
  ["avro", /^Obj\p{Cc}/u],
  ["arrow", /^(?:ARROW1\p{Cc}|\xff{4})/u],
];

/** An object, or an array of them. */
const JSON_START = /^\s*(?:\{\s*["}]|\[\s*[{\]])/;

/** Any text but JSON is taken for CSV. Undefined if no single file is there. */
export async function sniffFormat(
  fileSystem: FileSystem,
  path: string,
  signal?: AbortSignal,
): Promise<FormatName | undefined> {
  const info = await fileSystem.stat(path, signal);
  if (info === undefined) return undefined;
  const file = await fileSystem.open(info, signal);
  try {
    const head = String.fromCharCode(...await file.read(0, Math.min(file.size, HEAD_BYTES)));
    const binary = SIGNATURES.find(([, signature]) => signature.test(head))?.[0];
    return binary ?? (JSON_START.test(await firstText(file)) ? "json" : "csv");
  } finally {
    await file.close();
  }
}

/** Whatever its compression and encoding. */
async function firstText(file: ReadableFile): Promise<string> {
  const stream = openText(file, await detectStorage(file, {}), 0, HEAD_BYTES);
  const bytes = new Uint8Array(HEAD_BYTES);
  const length = await stream.read(bytes).finally(() => stream.close());
  return new TextDecoder().decode(bytes.subarray(0, length));
}
