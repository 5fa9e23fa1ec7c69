// A schema as one IPC message: how a stream begins, and what Parquet files keep under `ARROW:schema`.
import type { Field } from "../../types/data_type.ts";
import { damaged } from "./damage.ts";
import { decodeSchema } from "./decode_schema.ts";
import { encodeSchema } from "./encode_schema.ts";
import { decodeMessage, encodeMessage } from "./message.ts";

export function decodeSchemaMessage(bytes: Uint8Array): Field[] {
  const { kind, header } = decodeMessage(bytes);
  if (kind !== "schema") damaged("a message that should hold a schema does not");
  return decodeSchema(header).map(({ field }) => field);
}

export function encodeSchemaMessage(fields: readonly Field[]): Uint8Array {
  return encodeMessage("schema", encodeSchema(fields), 0);
}
