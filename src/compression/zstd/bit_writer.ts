/** Packs up to 24 bits at a time, lowest first. */
export class BitWriter {
  readonly #view: DataView;
  #size: number = 0;
  #pending: number = 0;
  #pendingCount: number = 0;

  constructor(capacity: number) {
    this.#view = new DataView(new ArrayBuffer(capacity + 4));
  }

  /** A whole word is stored, of which only the full bytes are kept. */
  write(value: number, count: number): void {
    const pending = this.#pending | (value << this.#pendingCount);
    const pendingCount = this.#pendingCount + count;
    this.#view.setInt32(this.#size, pending, true);
    this.#size += pendingCount >> 3;
    this.#pending = pending >> (pendingCount & ~7);
    this.#pendingCount = pendingCount & 7;
  }

  /** The bytes, with the last filled up with zeros. */
  bytes(): Uint8Array {
    return new Uint8Array(this.#view.buffer, 0, this.#size + Number(this.#pendingCount > 0));
  }

  /** The bytes of a stream that is read backwards, where a single 1 marks the end of the bits. */
  finish(): Uint8Array {
    this.write(1, 1);
    return this.bytes();
  }
}
