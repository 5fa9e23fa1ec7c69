import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FileSystem } from "../../src/fs/file_system.ts";

export async function inFolder(work: (folder: string) => Promise<void> | void): Promise<void> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "quern-fs-")));
  try {
    await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export type Handler = (request: IncomingMessage, response: ServerResponse) => void;

/** Runs `work` with the origin of a server on loopback. */
export async function serving(handler: Handler, work: (origin: string) => Promise<void>): Promise<void> {
  const server = createServer(handler);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  try {
    await work(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}

export async function put(fileSystem: FileSystem, path: string, text: string): Promise<void> {
  const file = await fileSystem.create!(path);
  await file.write(new TextEncoder().encode(text));
  await file.commit();
}

export async function textAt(fileSystem: FileSystem, path: string, offset = 0, length?: number): Promise<string> {
  const file = await fileSystem.open((await fileSystem.stat(path))!);
  try {
    return new TextDecoder().decode(await file.read(offset, length ?? file.size - offset));
  } finally {
    await file.close();
  }
}

export async function pathsIn(fileSystem: FileSystem, folder: string): Promise<string[]> {
  const paths = [];
  for await (const { path } of fileSystem.list!(folder)) paths.push(path);
  return paths.sort();
}
