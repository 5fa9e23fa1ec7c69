import assert from "node:assert/strict";
import { test } from "node:test";
import { cgroupMemoryLimit } from "../../src/runtime/cgroup.ts";

const limitWith = (groups, files) =>
  cgroupMemoryLimit((path) => path === "/proc/self/cgroup" ? groups : files[path.replace("/sys/fs/cgroup/", "")]);

test("the limit is the least of a group's and its parents'", () => {
  const files = { "pods/memory.max": "4096\n", "pods/app/memory.max": "max\n", "other/memory.max": "1\n" };
  assert.equal(limitWith("0::/pods/app\n", files), 4096);
  assert.equal(limitWith("0::/\n", { "memory.max": "1024\n" }), 1024);
});

test("a version 1 group that is mounted as the root is found", () => {
  const groups = "5:cpu,cpuacct:/docker/a1\n4:memory:/docker/a1\n0::/\n";
  assert.equal(limitWith(groups, { "memory/memory.limit_in_bytes": "2048\n" }), 2048);
});

test("no limit differs from one that cannot be read", () => {
  assert.equal(limitWith("0::/\n", { "memory.max": "max\n" }), Infinity);
  assert.equal(limitWith(undefined, {}), undefined);
});
