// A read-only file system over Blobs, such as the files that a user drops on a page.
import { type FileInfo, type FileSystem, SessionContext } from "../mod.ts";

const blobs = new Map([
  ["drop://sacks/monday.csv", new Blob(["grain,kg\nrye,25\noats,10\n"])],
  ["drop://sacks/tuesday.csv", new Blob(["grain,kg\nrye,5\n"])],
]);

function infoOf(path: string): FileInfo | undefined {
  const blob = blobs.get(path);
  return blob && { path, size: blob.size, version: "1" };
}

const dropped: FileSystem = {
  stat: (path) => Promise.resolve(infoOf(path)),
  async *list(folder) {
    const prefix = folder.endsWith("/") ? folder : `${folder}/`;
    for (const path of blobs.keys()) if (path.startsWith(prefix)) yield infoOf(path)!;
  },
  open: (file) =>
    Promise.resolve({
      ...file,
      async read(offset, length, target = new Uint8Array(length)) {
        target.set(new Uint8Array(await blobs.get(file.path)!.slice(offset, offset + length).arrayBuffer()));
        return target;
      },
      close: () => Promise.resolve(),
    }),
};

const ctx = new SessionContext();
ctx.registerFileSystem("drop://", dropped);
await ctx.registerCsv("sacks", "drop://sacks/");
await (await ctx.sql("SELECT grain, sum(kg) FROM sacks GROUP BY grain ORDER BY grain")).show();
