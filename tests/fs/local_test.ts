import assert from "node:assert/strict";
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import type { FileSystem } from "../../src/fs/file_system.ts";
import { LocalFileSystem } from "../../src/fs/local.ts";
import { FileSystems, fromRecipe, MemoryFileSystem } from "../../src/fs/mod.ts";
import { inFolder, pathsIn, put, textAt } from "./support.ts";

async function checkContract(fileSystem: FileSystem, root: string): Promise<void> {
  const path = `${root}/a/b/c.txt`;
  await put(fileSystem, path, "0123456789");
  await put(fileSystem, `${root}/ab.txt`, "");
  assert.equal(await textAt(fileSystem, path, 3, 4), "3456");
  await assert.rejects(textAt(fileSystem, path, 8, 3), { kind: "data", file: path });
  assert.deepEqual(await pathsIn(fileSystem, `${root}/a`), [path]);
  assert.deepEqual(await pathsIn(fileSystem, `${root}/none`), []);
  assert.equal(await fileSystem.stat(`${root}/a`), undefined);

  const unfinished = await fileSystem.create!(path);
  await unfinished.write(Uint8Array.of(1));
  assert.equal(await textAt(fileSystem, path), "0123456789");
  await unfinished.abort();
  assert.deepEqual(await pathsIn(fileSystem, `${root}/a/`), [path]);

  const before = (await fileSystem.stat(path))!;
  await put(fileSystem, path, "9876543210");
  await assert.rejects(fileSystem.open(before), /changed/);
  await fileSystem.remove!(path);
  await assert.rejects(fileSystem.open(before), { kind: "io", message: /no such file/ });
}

test("local files keep the contract", () => inFolder((folder) => checkContract(new LocalFileSystem(), folder)));

test("files in memory keep the contract", () => checkContract(new MemoryFileSystem(), "mem://data"));

test("a Blob is read by ranges", async () => {
  assert.equal(await textAt(new MemoryFileSystem({ "a.txt": new Blob(["abc", "def"]) }), "mem://a.txt", 2, 2), "cd");
});

test("a commit that fails leaves nothing behind", () =>
  inFolder(async (folder) => {
    mkdirSync(`${folder}/taken`);
    await assert.rejects(put(new LocalFileSystem(), `${folder}/taken`, "x"), { kind: "io" });
    assert.deepEqual(readdirSync(folder), ["taken"]);
  }));

test("a file that is written over keeps its mode, whatever the umask", () =>
  inFolder(async (folder) => {
    for (const mode of [0o666, 0o600, 0o444, 0o775]) {
      const path = `${folder}/${mode}`;
      writeFileSync(path, "old");
      chmodSync(path, mode);
      await put(new LocalFileSystem(), path, "new");
      assert.deepEqual([statSync(path).mode & 0o777, readFileSync(path, "utf8")], [mode, "new"]);
    }
  }));

test("writing follows chains of links, dangling ones too, and keeps them", () =>
  inFolder(async (folder) => {
    const files = new LocalFileSystem();
    mkdirSync(`${folder}/years/2024`, { recursive: true });
    symlinkSync("years/2024", `${folder}/current`);
    symlinkSync("../new/target", `${folder}/years/2024/second`);
    symlinkSync("current/second", `${folder}/first`);
    for (const text of ["made", "replaced"]) {
      await put(files, `${folder}/first`, text);
      assert.equal(readFileSync(`${folder}/years/new/target`, "utf8"), text);
    }
    assert.ok(["first", "current/second"].every((name) => lstatSync(`${folder}/${name}`).isSymbolicLink()));
    assert.deepEqual(readdirSync(`${folder}/years/new`), ["target"]);

    symlinkSync("later", `${folder}/out`);
    await put(files, `${folder}/out/k=1/part`, "row");
    assert.equal(readFileSync(`${folder}/later/k=1/part`, "utf8"), "row");

    symlinkSync("loop", `${folder}/loop`);
    await assert.rejects(put(files, `${folder}/loop`, ""), { kind: "io", message: /form a loop/ });
  }));

test("a listing follows links, but not round a loop", () =>
  inFolder(async (folder) => {
    writeFileSync(`${folder}/a`, "");
    symlinkSync(folder, `${folder}/loop`);
    symlinkSync(`${folder}/a`, `${folder}/b`);
    symlinkSync(`${folder}/gone`, `${folder}/dangling`);
    assert.deepEqual(await pathsIn(new LocalFileSystem(), folder), [`${folder}/a`, `${folder}/b`]);
  }));

test("a location goes to the longest prefix that ends at a folder", async () => {
  const fileSystems = new FileSystems();
  const [all, some] = [new MemoryFileSystem(), new MemoryFileSystem()];
  fileSystems.register("mem://", all);
  fileSystems.register("mem://data", some);
  assert.equal((await fileSystems.resolve("mem://data/a")).fileSystem, some);
  assert.equal((await fileSystems.resolve("mem://data2/a")).fileSystem, all);
  assert.match((await fileSystems.resolve(pathToFileURL("/a b").href)).path, /\/a b$/);
  await assert.rejects(fileSystems.resolve("ftp://host/a"), { kind: "config", message: /registerFileSystem/ });
});

test("grants hold through .., links and listings, on a worker too", () =>
  inFolder(async (folder) => {
    const local = new LocalFileSystem();
    for (const name of ["open/a", "open2/b", "secret/c", "secret/deep/d"]) await put(local, `${folder}/${name}`, name);
    symlinkSync(`${folder}/secret/deep`, `${folder}/open/out`);
    symlinkSync("../secret/new", `${folder}/open/dangling`);
    symlinkSync(`${folder}/open`, `${folder}/alias`);
    const grants = { read: [`${folder}/alias`], write: [`${folder}/open/results`] };
    const { fileSystem } = await new FileSystems().resolve(folder, grants);
    for (const confined of [fileSystem, await fromRecipe(structuredClone(fileSystem.recipe!))]) {
      assert.equal(await textAt(confined, `${folder}/open/../open/a`), "open/a");
      assert.deepEqual(await pathsIn(confined, `${folder}/open`), [`${folder}/open/a`]);
      for (const name of ["open2/b", "open/../secret/c", "open/out/d", "open/out/../c", "open/dangling", "missing"]) {
        await assert.rejects(confined.stat(`${folder}/${name}`), { kind: "permission" }, name);
      }
      await assert.rejects(confined.open((await local.stat(`${folder}/secret/c`))!), { kind: "permission" });
      await assert.rejects(pathsIn(confined, folder), { kind: "permission" });
      await put(confined, `${folder}/open/results/new/e`, "e");
      await confined.remove!(`${folder}/open/results/new/e`);
      for (
        const name of [
          "open/a",
          "open/results/../a",
          "open/results/none/../../out/x",
          "secret/made/../../open/results/f",
        ]
      ) {
        await assert.rejects(put(confined, `${folder}/${name}`, "x"), { kind: "permission" }, name);
      }
      await assert.rejects(confined.remove!(`${folder}/open/a`), { kind: "permission" });
    }
  }));

test("a user's file system that fails, misreads or hangs gives an io error or the signal's reason", async () => {
  const info = { path: "x://a", size: 4, version: "1" };
  const fileSystems = new FileSystems();
  fileSystems.register("x://", {
    stat: (path) => path === info.path ? Promise.resolve(info) : new Promise(() => {}),
    open: () =>
      Promise.resolve({ ...info, read: () => Promise.resolve(new Uint8Array(3)), close: () => Promise.resolve() }),
    create: () => Promise.reject(new Error("no room")),
  });
  const { fileSystem } = await fileSystems.resolve(info.path);
  await assert.rejects(textAt(fileSystem, info.path), { kind: "io", message: /4 bytes/ });
  await assert.rejects(put(fileSystem, info.path, ""), { kind: "io", file: info.path, message: /no room/ });
  const controller = new AbortController();
  const hanging = fileSystem.stat("x://b", controller.signal);
  controller.abort("stop");
  await assert.rejects(hanging, (reason) => reason === "stop");
});
