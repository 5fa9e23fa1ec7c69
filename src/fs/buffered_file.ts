import type { WritableFile } from "./file_system.ts";

/** The bytes of all pieces in one array. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

/** A file that is gathered in memory, and handed whole to `store` on commit. */
export function bufferedFile(store: (bytes: Uint8Array) => void): WritableFile {
  const pieces: Uint8Array[] = [];
  return {
    write: (bytes) => Promise.resolve(void pieces.push(new Uint8Array(bytes))),
    commit: () => Promise.resolve(joinBytes(pieces.splice(0))).then(store),
    abort: () => Promise.resolve(void pieces.splice(0)),
  };
}
