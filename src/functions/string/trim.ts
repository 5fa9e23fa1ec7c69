// Trimming, which narrows each range and copies nothing.
import { scratch } from "../../vector/allocator.ts";
import { bytesVector, constantVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Kernel, ScalarFunction } from "../function.ts";
import { bytesOf, isNullAt, nullsOfAny } from "../operands.ts";
import { patternReader } from "../pattern/pattern_arguments.ts";
import type { Overload } from "../signature.ts";
import { firstType, STRING } from "../type_classes.ts";
import { codePointAt, skipBackward, skipForward } from "../../vector/code_points.ts";

const TRIM_SIGNATURE: Overload = { args: { str: STRING, trim_str: STRING }, optional: 1, returns: firstType };

export const btrim: ScalarFunction = defineScalar({
  name: "btrim",
  aliases: ["trim"],
  signature: TRIM_SIGNATURE,
  doc: "Removes spaces, or any of the characters of `trim_str`, from both ends. " +
    "`trim([BOTH | LEADING | TRAILING] trim_str FROM str)` chooses the ends.",
  examples: [{ sql: "btrim('--a-b--', '-')", result: "a-b" }],
  kernel: () => trimKernel({ leading: true, trailing: true }),
});

export const ltrim: ScalarFunction = defineScalar({
  name: "ltrim",
  signature: TRIM_SIGNATURE,
  doc: "Removes spaces, or any of the characters of `trim_str`, from the start.",
  examples: [{ sql: "ltrim('00420', '0')", result: "420" }],
  kernel: () => trimKernel({ leading: true, trailing: false }),
});

export const rtrim: ScalarFunction = defineScalar({
  name: "rtrim",
  signature: TRIM_SIGNATURE,
  doc: "Removes spaces, or any of the characters of `trim_str`, from the end.",
  examples: [{ sql: "rtrim('4.200', '0')", result: "4.2" }],
  kernel: () => trimKernel({ leading: false, trailing: true }),
});

function trimKernel({ leading, trailing }: { readonly leading: boolean; readonly trailing: boolean }): Kernel {
  const readSets = patternReader((characters) => new CharacterSet(characters));
  return (args, length) => {
    const { type, data, starts, ends } = bytesOf(args[0]);
    const unwantedAt = readSets(args[1] ?? constantVector(type, " ", length), undefined);
    const nulls = nullsOfAny(args);
    const newStarts = scratch.int32(length);
    const newEnds = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      let start = starts[row];
      let end = ends[row];
      if (!isNullAt(nulls, row)) {
        const unwanted = unwantedAt(row);
        while (leading && start < end && unwanted.hasAt(data, start)) start = skipForward(data, start, end, 1);
        for (let last; trailing && start < end && unwanted.hasAt(data, last = skipBackward(data, start, end, 1));) {
          end = last;
        }
      }
      newStarts[row] = start;
      newEnds[row] = end;
    }
    return bytesVector(type, data, newStarts, newEnds, nulls);
  };
}

class CharacterSet {
  readonly #ascii: Uint8Array = new Uint8Array(0x80);
  readonly #others: Set<number> = new Set();

  constructor(characters: string) {
    for (const character of characters) {
      const codePoint = character.codePointAt(0)!;
      if (codePoint < 0x80) this.#ascii[codePoint] = 1;
      else this.#others.add(codePoint);
    }
  }

  hasAt(data: Uint8Array, at: number): boolean {
    return data[at] < 0x80 ? this.#ascii[data[at]] === 1 : this.#others.has(codePointAt(data, at));
  }
}
