import { joinBytes } from "../compression/codec.ts";
import type { WritableFile } from "./file_system.ts";

/** A file that is gathered in memory, and handed whole to `store` on commit. */
export function bufferedFile(store: (bytes: Uint8Array) => void): WritableFile {
  const pieces: Uint8Array[] = [];
  return {
    write: (bytes) => Promise.resolve(void pieces.push(new Uint8Array(bytes))),
    commit: () => Promise.resolve(joinBytes(pieces.splice(0))).then(store),
    abort: () => Promise.resolve(void pieces.splice(0)),
  };
}
