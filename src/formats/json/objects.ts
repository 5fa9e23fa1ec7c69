// The records of a JSON file as they are written, with no columns found in them.
import { located } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import type { RawOptions } from "../format.ts";
import { TextWindow } from "../text/text_window.ts";
import { inspect } from "./inspect.ts";
import { jsonConfig } from "./options.ts";
import { RecordWalker } from "./records.ts";
import { skipValue } from "./scanner.ts";

/** The text of each object, up to `batchSize` at a time. */
export async function* readObjects(
  file: ReadableFile,
  options: RawOptions,
  batchSize: number,
): AsyncGenerator<string[]> {
  const { storage, isArray, root, maxRecordBytes } = (await inspect(file, jsonConfig(options), [])).layout;
  const window = new TextWindow({ file, storage, start: 0, end: Infinity, maxRecordBytes });
  const walker = new RecordWalker(window, isArray, root);
  const texts: string[] = [];
  function keep(bytes: Uint8Array, at: number, row: number): number {
    const end = skipValue(bytes, at, 0);
    texts[row] = decodeUtf8(bytes, at, end);
    return end;
  }
  try {
    for (let count; (count = await walker.visit(keep, batchSize)) > 0;) yield texts.slice(0, count);
  } catch (error) {
    throw await located(error);
  } finally {
    await window.close();
  }
}
