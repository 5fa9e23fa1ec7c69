// Only avsc's types and its binary cursor: its root also loads streams, zlib and an RPC layer. They have no typings.
import types from "npm:avsc@5.7.9/lib/types.js";
import utils from "npm:avsc@5.7.9/lib/utils.js";

/** A resolved Avro type. Each kind has only its own members. */
export interface AvroType {
  readonly typeName: string;
  readonly name?: string;
  readonly doc?: string;
  readonly size: number;
  readonly types: readonly AvroType[];
  readonly itemsType: AvroType;
  readonly valuesType: AvroType;
  readonly fields: readonly { readonly type: AvroType; readonly doc?: string }[];
}

/** The methods of Node's `Buffer` that are used here. */
export interface AvroBuffer extends Uint8Array {
  readBigInt64LE(offset: number): bigint;
  writeBigInt64LE(value: bigint, offset: number): number;
}

/** A cursor over Avro's binary encoding. Past the end it reads zeros and writes nothing, and is no longer valid. */
export interface Tap {
  readonly buf: AvroBuffer;
  pos: number;
  isValid(): boolean;
  readBoolean(): boolean;
  /** Exact only within 2^52. */
  readLong(): number;
  unpackLongBytes(): AvroBuffer;
  readFloat(): number;
  readDouble(): number;
  writeLong(value: number): void;
}

/** avsc needs Node's own modules, so the `browser` field of package.json has bundlers put empty ones in its place. */
export const hasAvsc: boolean = utils.Tap !== undefined;

export const Type: { forSchema(schema: unknown, options: object): AvroType } = types.Type;
export const Tap: new (buffer: AvroBuffer, position?: number) => Tap = utils.Tap;
export const newBuffer: (size: number) => AvroBuffer = utils.newBuffer;
