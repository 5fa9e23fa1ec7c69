// The literals section of a block: the bytes that no match covers, in a Huffman code where that is shorter.
import { joinBytes, littleEndianBytes } from "../codec.ts";
import { BitWriter } from "./bit_writer.ts";
import { HUFFMAN_BITS, MAX_WEIGHT_LOG } from "./entropy_tables.ts";
import { describeDistribution, distributionOf, FseEncoder, histogram } from "./fse_encoder.ts";

/** The kinds of section, each with the form of its header that has the widest sizes. */
const RAW = 0b1100;
const RUN = 0b1101;
const HUFFMAN = 0b1110;

/** Fewer literals than this do not repay a code's description. */
const LEAST_CODED = 64;
/** A code must save some of their size to repay the time that decoding takes. */
const MAX_CODED_SHARE = 0.98;
const STREAM_COUNT = 4;
/** The most weights that can be listed, and one more than the most bytes that they may be compressed to. */
const MAX_WEIGHTS = 128;

export function encodeLiterals(literals: Uint8Array): Uint8Array[] {
  const header = (kind: number): Uint8Array => littleEndianBytes((literals.length << 4) | kind, 3);
  const frequencies = histogram(literals);
  if (frequencies.at(-1) === literals.length) return [header(RUN), literals.subarray(0, 1)];
  return (literals.length >= LEAST_CODED && huffmanSection(literals, frequencies)) || [header(RAW), literals];
}

function huffmanSection(literals: Uint8Array, frequencies: Int32Array): Uint8Array[] | undefined {
  const lengths = codeLengths(frequencies);
  const longest = Math.max(...lengths);
  const description = describeWeights(lengths.slice(0, -1).map((length) => length && longest + 1 - length));
  const codedSize = frequencies.reduce((sum, count, symbol) => sum + count * lengths[symbol], 0) / 8;
  if (description === undefined || description.length + codedSize > MAX_CODED_SHARE * literals.length) return undefined;
  const codes = canonicalCodes(lengths, longest);
  const share = Math.ceil(literals.length / STREAM_COUNT);
  const streams = Array.from(
    { length: STREAM_COUNT },
    (_, i) => encodeStream(literals.subarray(i * share, (i + 1) * share), codes, lengths),
  );
  const parts = [description, ...streams.slice(0, -1).map(({ length }) => littleEndianBytes(length, 2)), ...streams];
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  return [littleEndianBytes(size * 2 ** 22 + literals.length * 2 ** 4 + HUFFMAN, 5), ...parts];
}

function encodeStream(literals: Uint8Array, codes: Int32Array, lengths: Uint8Array): Uint8Array {
  const bits = new BitWriter(Math.ceil(literals.length * HUFFMAN_BITS / 8) + 1);
  let i = literals.length - 1;
  if (i % 2 === 0) bits.write(codes[literals[i]], lengths[literals[i--]]);
  for (; i > 0; i -= 2) {
    const length = lengths[literals[i]];
    bits.write(codes[literals[i]] | (codes[literals[i - 1]] << length), length + lengths[literals[i - 1]]);
  }
  return bits.finish();
}

/** Huffman's lengths. While any is too long, rare symbols are taken to be more common. */
function codeLengths(frequencies: Int32Array): Uint8Array {
  const symbols = [...frequencies.keys()].filter((symbol) => frequencies[symbol] > 0)
    .sort((a, b) => frequencies[a] - frequencies[b]);
  for (let floor = 1;; floor *= 2) {
    const depths = leafDepths(symbols.map((symbol) => Math.max(floor, frequencies[symbol])));
    if (Math.max(...depths) > HUFFMAN_BITS) continue;
    const lengths = new Uint8Array(frequencies.length);
    symbols.forEach((symbol, leaf) => lengths[symbol] = depths[leaf]);
    return lengths;
  }
}

/** Of leaves whose weights ascend. The inner nodes are appended to them, and ascend too. */
function leafDepths(weights: number[]): Int32Array {
  const leafCount = weights.length;
  const parents = new Int32Array(2 * leafCount - 1);
  let [leaf, inner] = [0, leafCount];
  const takeLightest = (): number => {
    const isLeaf = leaf < leafCount && (inner === weights.length || weights[leaf] <= weights[inner]);
    const node = isLeaf ? leaf++ : inner++;
    parents[node] = weights.length;
    return weights[node];
  };
  while (weights.length < parents.length) weights.push(takeLightest() + takeLightest());
  const depths = new Int32Array(parents.length);
  for (let node = parents.length - 2; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
  return depths.subarray(0, leafCount);
}

/** The longest codes come first, and those of one length are in the order of their symbols. */
function canonicalCodes(lengths: Uint8Array, longest: number): Int32Array {
  const codes = new Int32Array(lengths.length);
  for (let length = longest, code = 0; length > 0; length--, code >>= 1) {
    for (let symbol = 0; symbol < lengths.length; symbol++) if (lengths[symbol] === length) codes[symbol] = code++;
  }
  return codes;
}

/** What `readHuffmanTable` reads; undefined if the format cannot hold these weights. */
function describeWeights(weights: Uint8Array): Uint8Array | undefined {
  const listedSize = Math.ceil(weights.length / 2);
  const compressed = compressWeights(weights);
  const canList = weights.length <= MAX_WEIGHTS;
  if (compressed && compressed.length < (canList ? listedSize : MAX_WEIGHTS)) {
    return joinBytes([Uint8Array.of(compressed.length), compressed]);
  }
  if (!canList) return undefined;
  const pairs = Array.from({ length: listedSize }, (_, i) => (weights[2 * i] << 4) | (weights[2 * i + 1] ?? 0));
  return Uint8Array.of(MAX_WEIGHTS - 1 + weights.length, ...pairs);
}

/** Two states take turns. A decoder could not find the end of weights that are all alike. */
function compressWeights(weights: Uint8Array): Uint8Array | undefined {
  const frequencies = histogram(weights);
  if (frequencies.at(-1) === weights.length) return undefined;
  const distribution = distributionOf(frequencies, MAX_WEIGHT_LOG);
  const encoder = new FseEncoder(distribution);
  const bits = new BitWriter(weights.length + 2);
  const states = [0, 0];
  for (let i = weights.length - 1; i >= 0; i--) {
    states[i & 1] = i >= weights.length - 2 ? encoder.start(weights[i]) : encoder.step(weights[i], states[i & 1], bits);
  }
  for (const state of states.reverse()) bits.write(state, encoder.log);
  return joinBytes([describeDistribution(distribution), bits.finish()]);
}
