import { SessionContext, type SessionOptions } from "../../mod.ts";
import { MemoryPool } from "../../src/exec/mod.ts";

export const SLOW = { timeout: 120_000 };

/** A context, and the pool that it keeps to itself. */
export function contextWithPool(options: SessionOptions) {
  const { setLimit } = MemoryPool.prototype;
  const pools: MemoryPool[] = [];
  MemoryPool.prototype.setLimit = function (limit) {
    pools.push(this);
    setLimit.call(this, limit);
  };
  try {
    return { ctx: new SessionContext(options), pool: pools[0] };
  } finally {
    MemoryPool.prototype.setLimit = setLimit;
  }
}

/** `count` terms, joined. */
export function terms(count: number, term: (i: number) => string, separator = ", ") {
  return Array.from({ length: count }, (_, i) => term(i)).join(separator);
}
