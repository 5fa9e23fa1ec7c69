// A user's script that asks for Arrow objects while its own import of apache-arrow is still under way.
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { SessionContext } from "quern";

const frame = new SessionContext().fromRows([{ grain: "rye" }]);
const importing = import("apache-arrow");
const delay = Number(process.argv[2]);
if (delay > 0) await setTimeout(delay);
const early = frame.schema();
const [batch] = await frame.collect();
const { RecordBatch, Schema, Utf8 } = await importing;

console.log(JSON.stringify({
  isSchema: early instanceof Schema,
  isBatch: batch.constructor === RecordBatch,
  hasOwnTypes: [batch.schema, frame.schema()].every(({ fields }) => fields[0].type instanceof Utf8),
}));
