import { builtinModule } from "../runtime/builtin_module.ts";
import { Crc } from "./crc.ts";

/** The CRC-32 of gzip, as a signed integer. It is native where the runtime can supply that without waiting. */
export function crc32(bytes: Uint8Array): number {
  const native = builtinModule<{ crc32?(bytes: Uint8Array): number }>("zlib")?.crc32;
  return native ? native(bytes) | 0 : new DataView(new Crc(32).update(bytes).digest().buffer).getInt32(0, true);
}
