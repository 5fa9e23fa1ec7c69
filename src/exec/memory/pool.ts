// Accounting of memory, across operators, threads and concurrent queries.
import { QuernError } from "../../common/errors.ts";
import { totalMemory } from "../../runtime/host.ts";
import { shareableBuffer } from "../../vector/allocator.ts";

/** Counters are 32 bits wide, so they count in units of this many bytes. */
const UNIT = 1024;

/** The share of the limit that stored rows may fill. The rest is kept for the work on them. */
const STORAGE_SHARE = 0.4;

/** One query's view of the pool. Plain data; the counters are shared between threads. */
export interface MemoryAccount {
  readonly limit: number;
  /** What all queries hold. */
  readonly pool: Int32Array;
  /** What this query holds. */
  readonly query: Int32Array;
}

/** The memory that the queries of one session may hold together. */
export class MemoryPool {
  #limit: number = 0;
  readonly #used: Int32Array = new Int32Array(shareableBuffer(4));

  constructor(limit?: number) {
    this.setLimit(limit);
  }

  get limit(): number {
    return this.#limit;
  }

  /** Sets the limit for queries that start from now on. By default it is half of the machine's memory. */
  setLimit(limit: number = totalMemory() / 2): void {
    this.#limit = Math.min(limit, UNIT * 2 ** 30);
  }

  /** The bytes reserved now. */
  get used(): number {
    return Atomics.load(this.#used, 0) * UNIT;
  }

  /** An account that counts one query's reservations in `query`. */
  open(query: Int32Array): MemoryAccount {
    return { limit: this.limit, pool: this.#used, query };
  }
}

/** Returns whatever a query still holds, such as the reservations of a worker that died. */
export function closeAccount({ pool, query }: MemoryAccount): void {
  Atomics.sub(pool, 0, Atomics.exchange(query, 0, 0));
}

/** How many more bytes of rows may be stored before they should go to disk. It may be negative. */
export function storageLeft({ limit, pool }: MemoryAccount): number {
  return limit * STORAGE_SHARE - Atomics.load(pool, 0) * UNIT;
}

/** How many more bytes may be reserved. */
export function memoryLeft({ limit, pool }: MemoryAccount): number {
  return limit - Atomics.load(pool, 0) * UNIT;
}

/** Returns bytes that a reservation handed over. */
export function returnBytes({ pool, query }: MemoryAccount, bytes: number): void {
  Atomics.sub(pool, 0, bytes / UNIT);
  Atomics.sub(query, 0, bytes / UNIT);
}

/** A size for people to read. */
export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  const power = Math.min(3, Math.floor(Math.log2(bytes) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${"KMG"[power - 1]}B`;
}

/** Who holds a reservation. */
export interface Holder {
  /** The operator, as errors name it. */
  readonly name: string;
  /** Told each new size. */
  readonly onResize?: (bytes: number) => void;
}

/** The memory that one operator holds on one thread. */
export class Reservation {
  readonly #account: MemoryAccount;
  readonly #holder: Holder;
  #bytes: number = 0;

  constructor(account: MemoryAccount, holder: Holder) {
    this.#account = account;
    this.#holder = holder;
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** Sets the size held, or throws a `resources` error if the pool cannot give that much. */
  resize(bytes: number): void {
    const units = Math.ceil(bytes / UNIT) - this.#bytes / UNIT;
    if (units === 0) return;
    const { limit, pool, query } = this.#account;
    if (bytes > limit) throw this.#refusal(bytes);
    if ((Atomics.add(pool, 0, units) + units) * UNIT > limit && units > 0) {
      Atomics.sub(pool, 0, units);
      throw this.#refusal(bytes);
    }
    Atomics.add(query, 0, units);
    this.#bytes += units * UNIT;
    this.#holder.onResize?.(this.#bytes);
  }

  /** Leaves the bytes reserved, for another thread to give back with `returnBytes`. */
  handOver(): number {
    const bytes = this.#bytes;
    this.#bytes = 0;
    return bytes;
  }

  #refusal(bytes: number): QuernError {
    const { limit, pool } = this.#account;
    const others = formatBytes(Atomics.load(pool, 0) * UNIT - this.#bytes);
    const reason = `${this.#holder.name} needs ${formatBytes(bytes)} of memory that it cannot spill, ` +
      `but the limit is ${formatBytes(limit)} and other work holds ${others}`;
    return new QuernError("resources", reason, { option: "memoryLimit", hint: "Raise memoryLimit." });
  }
}
