import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { SimdTape } from "../../../src/formats/json/simd_tape.ts";
import { ENTRY_WORDS, KEY, Tape } from "../../../src/formats/json/tape.ts";
import { WINDOW_BYTES } from "../../../src/formats/text/text_window.ts";
import { mutate, readText, seeded } from "../text/support.ts";

/** What a tape makes of the text: its end and entries, or the fault. Only members have keys, so those are left out. */
function outcome(tape: Tape, text: Uint8Array): unknown {
  tape.bytes.set(text);
  tape.bytes[text.length] = 0;
  tape.reset(tape.bytes);
  try {
    return [tape.add(0), ...tape.entries.subarray(0, tape.size).filter((_, word) => word % ENTRY_WORDS !== KEY)];
  } catch (error) {
    return (error as Error).message;
  }
}

test("WebAssembly and JavaScript write the same tape, and refuse the same text", () => {
  const random = seeded(15);
  const sample = Buffer.from(
    '"a":-1.5e+3,"sixteen bytes ok":"x\\u00eF\\n and then some more text é", "é\\t" : [ 0,12345678901234567890 ,' +
      '{"d":null},[],{ },true,false],"e":{"f":[[10,"0123456789abcdef"]],"":0.25,"G_2":70.5,"h":"größe","i":[12345678901234.5,123456789012345.5,1.23456789012345]}}',
  );
  for (let round = 0; round < 6000; round++) {
    const text = Uint8Array.of(0x7b, ...round === 0 ? sample : mutate(sample, '{}[]",:\\ .-+019eEu\n\tg/', random));
    const levels = 1 + round % 5;
    const simd = SimdTape.acquire(levels)!;
    const expected = outcome(new Tape(new Uint8Array(1024), levels), text);
    assert.deepEqual(outcome(simd, text), expected, Buffer.from(text).toString());
    simd.release();
  }
});

test("a window full of the shortest values fits on the tape, and so does a longer record", async () => {
  for (const count of [WINDOW_BYTES / 2 - 5, WINDOW_BYTES]) {
    const { rows } = await readText("json", `{"v":[${"1,".repeat(count)}2]}\n{"v":[3]}`);
    assert.deepEqual(rows.map(([list]) => [list.length, list.at(-1)]), [[count + 1, 2], [1, 3]]);
  }
});

test("keys are told apart when they differ in one byte, change places or are left out", async () => {
  const keys = ["", "a", "b", "ab", "abc", "abd", "abcdef", "abcdeg", "xbcdef", "abcdefghijklmnopq"];
  const random = seeded(3);
  const records = Array.from({ length: 300 }, () => keys.map(() => random.pick(keys)));
  const text = [keys, ...records].map((names) => `{${names.map((key) => `"${key}":${keys.indexOf(key)}`)}}`).join("\n");
  const { rows } = await readText("json", text);
  assert.deepEqual(rows.slice(1), records.map((names) => keys.map((key, i) => names.includes(key) ? i : null)));
});
