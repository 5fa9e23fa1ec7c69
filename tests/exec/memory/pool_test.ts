import assert from "node:assert/strict";
import { test } from "node:test";
import { closeAccount, MemoryPool, Reservation } from "../../../src/exec/memory/pool.ts";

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
