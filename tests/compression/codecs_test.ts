import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { gunzipSync, gzipSync } from "node:zlib";
import { Crc } from "../../src/compression/crc.ts";
import { compress, decompress, decompressStream, joinBytes, loadDecompressor } from "../../src/compression/mod.ts";
import { gzipCodec } from "../../src/compression/zlib_codecs.ts";
import { zstdCodec } from "../../src/compression/zstd/codec.ts";
import { mutate, seeded } from "../formats/text/support.ts";

const NAMES = ["gzip", "deflate", "brotli", "zstd", "bzip2", "xz"];
const STREAMS = ["gzip", "zstd", "bzip2", "xz"];
const encode = (text) => new TextEncoder().encode(text);
const squares = (count) => encode(Array.from({ length: count }, (_, i) => `${i % 7},item ${i * i % 50}\n`).join(""));
const random = seeded(1);
const SAMPLES = [
  new Uint8Array(0),
  Uint8Array.of(7),
  new Uint8Array(140_000),
  Uint8Array.from({ length: 70_000 }, () => random.below(256)),
  squares(20_000),
];

function assertSameBytes(actual, expected, message) {
  assert.equal(Buffer.compare(actual, expected), 0, message);
}

async function gather(chunks) {
  const pieces = [];
  for await (const chunk of chunks) pieces.push(chunk);
  return joinBytes(pieces);
}

test("every codec reads back what it wrote, and makes repetitive text smaller", async () => {
  for (const name of NAMES) {
    for (const sample of SAMPLES) assertSameBytes(await decompress(name, await compress(name, sample)), sample, name);
    assert.ok((await compress(name, SAMPLES[4])).length < SAMPLES[4].length / 5, name);
  }
});

// `squares(400)` as the reference tools compress it.
const REFERENCE = {
  zstd: `
    KLUv/QRYDRIAhpEhE7ClkA6QIKRhIB17JylZlhyFAwEjABoAFwAa/EkUotEMuiYhGV8F9xwGMhmEYiA+mA3WQAcBgECgYCAgBPPpdj8++SSNps9C
    46swR8I5HJJ5Db5ySGYBLopp13zudj75JNG0az53O+2TTxJN7Qq75ttpn3xiSYhGQrfTPukT0y5Hwt1pnwyBVahx2afdIYZEQIyBWA8SkBDg0rWT
    Pff/7y9UrWY2m+krsUypqtt2HUShaQaRsEoqRqv5hPq0Sl1F1gqzfwH4LPpbXhWZCKfQDHy9N+TdBDF70QystkHkyAqeZiYlQ9TN8f+MMtN/6FpE
    hAMxaBoicqyCitEqXCm1AMrFVkbELQCdRX9NAOa3Cb5czYhjegPfTWFoNRGw8lcFZrKb0bunSrZMLjE6PAKBQN27hP95xQSaZBFrvdJZkV2O/lcA
    Xm+ehlWgjgkdeK7ram+Ju9FVs2YMq3WV6cy4eenhX25WZSCMMIQHK7+iAc3QStVH65VyMS2apNEHVUVvMiH9L6tkK6FcmTUhsLKuqjM5m8EusUxN
    VQnCuyHIWJGKaVbRW7mu+5UjV1IJ1+grspcgV+yawerGJapnxs1WD/9ysyoDwUPcRyRYhYpBIrhCGGK+al/03mPTdLW1+J3c5q9QRN6eoWmirLBn
    +c3/fxh3EEIltkRFgAgsYQhOngJdMQsMQShupK3adt5iTI40M1nTJ51pYP5ORFjXGWfhsnH5+JmCVn49kVBHGKPpNaN2mVQEqM1/+j/w07RUAQ+x
    LyI=`,
  bzip2: `
    QlpoOTFBWSZTWfxjTC0AAmzZgAAQQAR/IAIiBABAAvAdgZoISVQb/1VQ0ASpsaqqMCCmAAAqQk9UBox7+j3fVO+fpHOPRbyvlbokrwjLLvETuS8q
    Ocei3lEVugypyksuPR7m8ojneIpeFfK3EZXllJcej3DeVHOPQW8qKN0ZR5ZYXeI9zeEXyYTHot5UVujK8ssuPR45vKjnHojeVFS6MK8sspj0e5vK
    +c7xFpyKItNGVrrq2XnYQlJqbHtPibHhN2qbNa2SSTJkzJJJJJSZJkkkklJJJKTSyzSyyySTJmSZJMkySTMkkyTJJJJkzJMkkzJJJJMmTMkkmZJJ
    kmSSSTJuatcnj3uLn+Q67dNdOpt0NdOuN0xdOu3TXTi7dNTTrsdNcTrs+D3oAB3iShEqElIF466y74zjnMtbjOOGLJi42sm9d7ayYpjakmLvbWTP
    g97gAMB4ng95aprMbTXYs2xNdrNtDXaw20xdrNtNTazY012pNnwe87PrX2pZi3GtmKXGtm9bva0hi3GtmLca2YtMY/wB4PfgBCdhCfghP4u5Ipwo
    SH4xphaA`,
  xz: `
    /Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4A83AfhdABgLCaf5fHS00/bdlJ7T4OuP9ZoOG4pMSkFc+AgRGKPrtl9IBH6qVO25iCRTXu44kxuN3Oji
    a2QdjHFRsioKNUBAa/sgp/8XRPobw/QIwqrdCDGhAa8K8AvLMy5PMXCnjNOvqQzabXw9XlOpk5t765tHlgrS6KSziCgLTGn9P/pfXgaDisWaHh3O
    OF6KeLADtvAGK+WXwGB+7TGaCNgiCa1TOlLWUJO5WLY+pASHjkRo85XzUT4gk6uRDHLm3fI0F6B1+Jyzzdvtm1/N16LmuQgZdZx8MT3Ifr1WAj4W
    jd2oSCfR02Lj+EYHrR6xV0NnVj20WYVt+ABO/9bvYz9AsZmynR4o5v8XwLG4n4EnclcMZVbg0IoCDQY0Q2DcSpbMy3y7h9d69IELrUhW8EivIbhc
    S2mJHDiLuU6bqvKMKw4l1aPeNBDOZFc+qTOIUUrO31ynesHeIqmVnpeN+49+cGNLN4uoi+rnR+7isd54mHuDVbKCopORw8xYEjVq1nCtxF5TcRys
    DJr5goaq22Kxvq06pvaEVem9bpyRxy2DdfJzxB36gtmG3nHlDzfu1r/FzziZHBUUgHG2NBQKCtFRTFA+vLjapLxR1SjHDHs69eT05Mc0LOWXu/EU
    Bwfnfy5/872uCKqnst3/Uaquktgxr9SjZpS55Y3QAADcMKF6w0fihAABlAS4HgAAR85cfrHEZ/sCAAAAAARZWg==`,
};

test("what the reference tools wrote is read, a byte at a time and end to end", async () => {
  for (const [name, base64] of Object.entries(REFERENCE)) {
    const stored = Buffer.from(base64, "base64");
    const bytes = [...stored, ...stored].map((byte) => Uint8Array.of(byte));
    assertSameBytes(await gather(decompressStream(name, bytes)), joinBytes([squares(400), squares(400)]), name);
  }
  assertSameBytes(await decompress("gzip", joinBytes([gzipSync("one "), gzipSync("two")])), encode("one two"));
});

test("a stream that is cut short anywhere is an error", async () => {
  for (const name of STREAMS) {
    const stored = await compress(name, squares(12));
    for (let size = 1; size < stored.length; size++) {
      await assert.rejects(decompress(name, stored.subarray(0, size)), { kind: "data" }, `${name} at ${size}`);
    }
  }
});

test("damage to a stream with checksums never gives other bytes", async () => {
  for (const name of ["bzip2", "xz"]) {
    for (let round = 0; round < 200; round++) {
      const damaged = mutate(Buffer.from(REFERENCE[name], "base64"), "\0\x01\x80\xff", random);
      const outcome = await decompress(name, damaged).catch((error) => error);
      if (outcome instanceof Error) assert.match(outcome.kind, /data|resources/);
      else assertSameBytes(outcome, squares(400));
    }
  }
});

test("a block must be of its stated size, which has a limit", async () => {
  for (const name of ["gzip", "brotli", "zstd"]) {
    const [decompressBlock, stored] = [await loadDecompressor(name), await compress(name, encode("twelve bytes"))];
    assertSameBytes(decompressBlock(stored, 12), encode("twelve bytes"));
    for (const size of [11, 13]) assert.throws(() => decompressBlock(stored, size), { kind: "data" });
    assert.throws(() => decompressBlock(stored, 2 ** 31), { kind: "resources" });
  }
});

test("a failure to read the input is not reported as damage", async () => {
  for (const name of STREAMS) {
    const failure = new Error("cancelled");
    const stored = await compress(name, squares(50));
    const input = function* () {
      yield stored.subarray(0, 20);
      throw failure;
    };
    await assert.rejects(gather(decompressStream(name, input())), (error) => error === failure);
  }
});

test("zstd and gzip work both ways without node:zlib", async () => {
  for (const [name, codec] of [["zstd", await zstdCodec(undefined)], ["gzip", await gzipCodec(undefined)]]) {
    for (const sample of SAMPLES) {
      const compressor = codec.compressor();
      const stored = joinBytes([...await compressor.write(sample), ...await compressor.finish()]);
      assertSameBytes(name === "gzip" ? gunzipSync(stored) : await decompress(name, stored), sample);
      assertSameBytes(await gather(codec.decompressStream([stored])), sample);
      assertSameBytes(codec.decompressBlock(stored, sample.length), sample);
    }
  }
});

test("a level that the codec lacks is refused", async () => {
  await assert.rejects(compress("gzip", SAMPLES[1], 10), { kind: "config", message: /from 0 to 9/ });
  await assert.rejects(compress("xz", SAMPLES[1], 3), { kind: "config", message: /no level/ });
});

test("the CRCs give the check values of their catalogues", () => {
  const hex = (bits) => Buffer.from(new Crc(bits).update(encode("123456789")).digest().reverse()).toString("hex");
  assert.deepEqual([hex(32), hex(64)], ["cbf43926", "995dc9bbdf1939fa"]);
});

test("our own zstd encoder writes less at a higher level", async () => {
  const codec = await zstdCodec(undefined);
  const words = Array.from({ length: 20 }, () => random.below(1e9).toString(36));
  const text = encode(Array.from({ length: 20_000 }, () => words[random.below(20)]).join());
  let last = Infinity;
  for (const level of [1, 3, 9, 22]) {
    const compressor = codec.compressor(level);
    const stored = joinBytes([...await compressor.write(text), ...await compressor.finish()]);
    assertSameBytes(await decompress("zstd", stored), text);
    assert.ok(stored.length < last, `${stored.length} bytes at level ${level}, after ${last}`);
    last = stored.length;
  }
});
