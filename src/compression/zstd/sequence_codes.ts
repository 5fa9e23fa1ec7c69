// The three numbers of a Zstandard sequence, as RFC 8878 codes them.

export interface SequenceCoding {
  /** The value of code 0. Each later code begins where the one before ends. */
  readonly firstValue: number;
  /** For each code, the bits that are added to its base. */
  readonly extraBits: readonly number[];
  /** The predefined distribution, in which -1 is "less than one", and the log of its total. */
  readonly defaultCounts: readonly number[];
  readonly defaultLog: number;
  readonly maxLog: number;
}

const repeat = (value: number, count: number): number[] => new Array<number>(count).fill(value);

export const LITERAL_LENGTHS: SequenceCoding = {
  firstValue: 0,
  extraBits: [...repeat(0, 16), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
  defaultCounts: [4, 3, ...repeat(2, 11), 1, 1, 1, ...repeat(2, 9), 3, 2, ...repeat(1, 5), ...repeat(-1, 4)],
  defaultLog: 6,
  maxLog: 9,
};

export const OFFSETS: SequenceCoding = {
  firstValue: 1,
  extraBits: Array.from({ length: 32 }, (_, code) => code),
  defaultCounts: [...repeat(1, 6), 2, 2, 2, ...repeat(1, 15), ...repeat(-1, 5)],
  defaultLog: 5,
  maxLog: 8,
};

export const MATCH_LENGTHS: SequenceCoding = {
  firstValue: 3,
  extraBits: [...repeat(0, 32), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16],
  defaultCounts: [1, 4, 3, ...repeat(2, 6), ...repeat(1, 37), ...repeat(-1, 7)],
  defaultLog: 6,
  maxLog: 9,
};
