import assert from "node:assert/strict";
import { test } from "node:test";
import { Arena } from "../../../src/exec/memory/arena.ts";
import { PageHeap } from "../../../src/exec/memory/page_heap.ts";
import { closeAccount, MemoryPool, Reservation } from "../../../src/exec/memory/pool.ts";
import { seededRandom } from "../../support/random.ts";

test("arrays that are alive never overlap, and freed memory is used again", () => {
  const random = seededRandom(3);
  let slabCount = 0;
  const pages = new PageHeap((bytes) => (slabCount++, new ArrayBuffer(bytes)));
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

test("a reservation past the limit names its operator and holds nothing more", () => {
  const pool = new MemoryPool(2 ** 20);
  const account = pool.open(new Int32Array(1));
  new Reservation(account, { name: "Sort" }).resize(800 * 1024);
  assert.throws(() => new Reservation(account, { name: "Window" }).resize(400 * 1024), {
    kind: "resources",
    option: "memoryLimit",
    message: /^Window needs 400 KB .* limit is 1 MB and other work holds 800 KB/,
  });
  assert.equal(pool.used, 800 * 1024);
  closeAccount(account);
  assert.equal(pool.used, 0);
});
