// Decompression a step at a time, for data that is too large to hold or of which only the start may be wanted.

/** Fills `target` with the stored bytes from `offset`. */
export type StoredBytes = (offset: number, target: Uint8Array) => void;

/** The most that one step gives. */
export const MAX_STEP_BYTES = 2 ** 17;

/** The room that a step needs for its input. */
export const STAGING_BYTES = MAX_STEP_BYTES + 16;

export interface IncrementalDecoder {
  readonly isDone: boolean;
  /** How much of the output so far the next step may refer to. */
  readonly history: number;
  /**
   * Continues the first `filled` bytes of `output`, and returns where they now end. `output` has room for a step, or
   * ends where the data should. `staging` lies in the same memory. Both may differ from one step to the next.
   */
  step(output: Uint8Array, filled: number, staging: Uint8Array): number;
}

/** Gives `size` bytes as they are stored. */
export function uncompressedSteps(source: StoredBytes, size: number): IncrementalDecoder {
  let offset = 0;
  return {
    history: 0,
    get isDone(): boolean {
      return offset === size;
    },
    step(output: Uint8Array, filled: number): number {
      const count = Math.min(MAX_STEP_BYTES, size - offset);
      source(offset, output.subarray(filled, filled + count));
      offset += count;
      return filled + count;
    },
  };
}
