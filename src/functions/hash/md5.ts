// MD5 (RFC 1321). It is a common way to make keys of whole columns, and a library's set-up for each message would cost
// ten times the hashing itself.

export const MD5_SIZE = 16;

const BLOCK_SIZE = 64;
const SHIFTS = Uint8Array.of(7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21);
const SINES = Int32Array.from({ length: 64 }, (_, i) => Math.floor(Math.abs(Math.sin(i + 1)) * 2 ** 32));

const state = new Int32Array(4);
const block = new Int32Array(BLOCK_SIZE / 4);

/** Writes the hash of a range of `data` to `target`. */
export function writeMd5(data: Uint8Array, start: number, end: number, target: Uint8Array): void {
  state[0] = 0x67452301;
  state[1] = 0xefcdab89;
  state[2] = 0x98badcfe;
  state[3] = 0x10325476;
  // The message is followed by a 1 bit, zeros, and its length in bits in the last two words of a block.
  for (let from = start, isLast = false; !isLast; from += BLOCK_SIZE) {
    const size = Math.min(BLOCK_SIZE, end - from);
    for (let word = 0; word < block.length; word++) block[word] = 0;
    for (let i = 0; i < size; i++) block[i >> 2] |= data[from + i] << 8 * (i & 3);
    if (size >= 0 && size < BLOCK_SIZE) block[size >> 2] |= 0x80 << 8 * (size & 3);
    isLast = size < BLOCK_SIZE - 8;
    if (isLast) {
      block[14] = end - start << 3;
      block[15] = end - start >>> 29;
    }
    mixBlock();
  }
  for (let i = 0; i < MD5_SIZE; i++) target[i] = state[i >> 2] >> 8 * (i & 3);
}

function mixBlock(): void {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let step = 0; step < 64; step++) {
    let mixed: number;
    if (step < 16) mixed = (b & c | ~b & d) + block[step] | 0;
    else if (step < 32) mixed = (d & b | ~d & c) + block[5 * step + 1 & 15] | 0;
    else if (step < 48) mixed = (b ^ c ^ d) + block[3 * step + 5 & 15] | 0;
    else mixed = (c ^ (b | ~d)) + block[7 * step & 15] | 0;
    const sum = mixed + (a + SINES[step] | 0) | 0;
    const shift = SHIFTS[step >> 4 << 2 | step & 3];
    a = d;
    d = c;
    c = b;
    b = b + (sum << shift | sum >>> 32 - shift) | 0;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
}
