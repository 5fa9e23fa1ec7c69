import assert from "node:assert/strict";
import { test } from "node:test";
import { copyRange } from "../../src/vector/concat.ts";
import { sameBytes } from "../../src/vector/equal.ts";
import { hashBytes } from "../../src/vector/hash.ts";
import { viewOf } from "../../src/vector/utf8.ts";

/** Bytes that, read as doubles, are ordinary, zero, a quiet NaN and a signalling NaN. */
const PATTERNS = [[1, 2, 3, 4, 5, 6, 7, 8], [0, 0, 0, 0, 0, 0, 0, 0], [255, 255], [1, 0, 0, 0, 0, 0, 0xf0, 0x7f]];

test("every bit of a byte range is copied, compared and hashed", () => {
  for (const pattern of PATTERNS) {
    for (let length = 0; length < 42; length++) {
      const bytes = Uint8Array.from({ length }, (_, i) => pattern[i % pattern.length]);
      const copy = new Uint8Array(length);
      const [a, b] = [viewOf(bytes), viewOf(copy)];
      copyRange(a, 0, b, 0, length);
      assert.deepEqual(copy, bytes);
      assert.ok(sameBytes(a, 0, b, 0, length));
      for (let at = 0; at < length; at++) {
        copy[at] ^= 0x80;
        assert.ok(!sameBytes(a, 0, b, 0, length), `byte ${at} of ${length}`);
        assert.notEqual(hashBytes(a, 0, length), hashBytes(b, 0, length));
        copy[at] ^= 0x80;
      }
    }
  }
});
