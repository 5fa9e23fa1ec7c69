// A file of which some ranges are fetched before they are read.
import type { ByteRange } from "./byte_range.ts";
import { checkRange } from "./errors.ts";
import type { ReadableFile } from "./file_system.ts";

/** What one request fetches. */
interface Piece extends ByteRange {
  bytes?: Promise<Uint8Array>;
  /** How many of its bytes have been read, counting repeats. */
  bytesRead: number;
}

/** Serves reads from its pieces, and lets go of each once it has been read through. Other reads go to the file. */
export class PrefetchedFile implements ReadableFile {
  readonly path: string;
  readonly size: number;
  readonly version: string;
  readonly mergeGap: number | undefined;
  readonly signal: AbortSignal | undefined;
  readonly #file: ReadableFile;
  readonly #onRelease: (() => void) | undefined;
  /** Those that have not been read through, in order. */
  readonly #pieces: Piece[];
  /** A reader that slides a window over the file often steps back a little. */
  #lastReleased: Piece | undefined;

  /** `ranges` are in order and apart. Nothing is fetched until `fetchNext` or a read. */
  constructor(file: ReadableFile, ranges: readonly ByteRange[], pieceBytes: number, onRelease?: () => void) {
    this.path = file.path;
    this.size = file.size;
    this.version = file.version;
    this.mergeGap = file.mergeGap;
    this.signal = file.signal;
    this.#file = file;
    this.#onRelease = onRelease;
    this.#pieces = ranges.flatMap(({ offset, length }) => {
      return piecesOf(Math.max(0, offset), Math.min(file.size, offset + length), pieceBytes);
    });
  }

  /** The pieces that are on their way, or wait to be read. */
  get heldCount(): number {
    return this.#pieces.reduce((count, { bytes }) => bytes ? count + 1 : count, 0);
  }

  /** Starts on the next piece, if there is one. The promise tells when it is over; a failure is left for its reader. */
  fetchNext(): Promise<unknown> | undefined {
    const piece = this.#pieces.find(({ bytes }) => bytes === undefined);
    return piece && this.#bytesOf(piece).catch(() => {});
  }

  async read(offset: number, length: number, target?: Uint8Array): Promise<Uint8Array> {
    checkRange(this, offset, length);
    target ??= new Uint8Array(length);
    for (let at = offset, end = offset + length, next; at < end; at = next) {
      const piece = this.#pieceFrom(at);
      if (piece === undefined || piece.offset > at) {
        next = Math.min(end, piece?.offset ?? end);
        await this.#file.read(at, next - at, target.subarray(at - offset, next - offset));
        continue;
      }
      next = Math.min(end, endOf(piece));
      target.set((await this.#bytesOf(piece)).subarray(at - piece.offset, next - piece.offset), at - offset);
      piece.bytesRead += next - at;
      if (next === endOf(piece) && piece.bytesRead >= piece.length) this.#release(piece);
    }
    return target;
  }

  /** Closes the file underneath, once no request is running. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#pieces.splice(0).map(({ bytes }) => bytes));
    await this.#file.close();
  }

  /** The piece that holds a position, or else the next one. */
  #pieceFrom(position: number): Piece | undefined {
    const last = this.#lastReleased;
    if (last && last.offset <= position && position < endOf(last)) return last;
    return this.#pieces.find((piece) => position < endOf(piece));
  }

  #bytesOf(piece: Piece): Promise<Uint8Array> {
    return piece.bytes ??= this.#file.read(piece.offset, piece.length);
  }

  #release(piece: Piece): void {
    const index = this.#pieces.indexOf(piece);
    if (index < 0) return;
    [this.#lastReleased] = this.#pieces.splice(index, 1);
    this.#onRelease?.();
  }
}

function endOf({ offset, length }: ByteRange): number {
  return offset + length;
}

/** Pieces of one size, rather than full ones and a scrap. */
function piecesOf(start: number, end: number, maxBytes: number): Piece[] {
  const pieces: Piece[] = [];
  const size = Math.ceil((end - start) / Math.ceil((end - start) / maxBytes));
  for (let offset = start; offset < end; offset += size) {
    pieces.push({ offset, length: Math.min(size, end - offset), bytesRead: 0 });
  }
  return pieces;
}
