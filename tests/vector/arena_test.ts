import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { Arena } from "../../src/vector/arena.ts";
import { growingSlabs, PageHeap, PRIVATE_PAGES } from "../../src/vector/page_heap.ts";
import { seededRandom } from "../support/random.ts";

test("arrays that are alive never overlap, and freed memory is used again", () => {
  const random = seededRandom(3);
  let slabCount = 0;
  const pages = new PageHeap(growingSlabs((bytes) => (slabCount++, new ArrayBuffer(bytes))));
  const arenas = Array.from({ length: 4 }, () => ({ arena: new Arena(pages), arrays: [] as Int32Array[] }));
  for (let step = 1; step <= 1500; step++) {
    const { arena, arrays } = arenas[Math.floor(random() * 4)];
    arrays.push(arena.int32(1 + Math.floor(random() ** 4 * 50_000)).fill(step));
    if (random() > 0.1) continue;
    for (const array of arrays.splice(0)) assert.ok(array[0] === array.at(-1) && array[0] === array[array.length >> 1]);
    arena.clear();
  }
  assert.ok(slabCount <= 2);
});

test("what an arena frees is garbage at once", { skip: !process.env.QUERN_POISON_MEMORY && !process.env.CI }, () => {
  const arena = new Arena(PRIVATE_PAGES);
  const kept = arena.int32(4).fill(1);
  const mark = arena.mark();
  const [small, large] = [4, 100_000].map((length) => arena.int32(length).fill(1));
  arena.rewind(mark);
  assert.deepEqual([kept, small, large].map((array) => array.includes(1)), [true, false, false]);
  arena.clear();
  assert.ok(!kept.includes(1));
});
