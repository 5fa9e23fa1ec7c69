import { Crc } from "./crc.ts";

interface Host {
  readonly process?: { getBuiltinModule?(name: "zlib"): { crc32?(bytes: Uint8Array): number } | undefined };
}

/** The CRC-32 of gzip, as a signed integer. It is native where the runtime can supply that without waiting. */
export function crc32(bytes: Uint8Array): number {
  const native = (globalThis as unknown as Host).process?.getBuiltinModule?.("zlib")?.crc32;
  return native ? native(bytes) | 0 : new DataView(new Crc(32).update(bytes).digest().buffer).getInt32(0, true);
}
