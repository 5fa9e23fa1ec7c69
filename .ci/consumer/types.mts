// A user's strict TypeScript. Each expected error shows that a type is not `any`.
import type { RecordBatch, Schema } from "apache-arrow";
import { col, type ErrorKind, QuernError, SessionContext, sum } from "quern";
import * as dialects from "quern/dialects";

await using ctx = new SessionContext({ targetPartitions: 1 });
const frame = ctx.fromRows([{ bakery: "Hearthside", kg: 5 }]);

export const batches: RecordBatch[] = await frame.aggregate([col("bakery")], [sum(col("kg"))]).collect();
export const schema: Schema = frame.schema();
export const kg: number = (await frame.toArray())[0].kg;
export const kind: ErrorKind = new QuernError("plan", "No").kind;

// @ts-expect-error: there is no such option
new SessionContext({ threads: 2 });
// @ts-expect-error: there is no such column
frame.select("weight");
// @ts-expect-error: batches are not text
export const text: string[] = await frame.collect();
// @ts-expect-error: there is no such dialect
dialects.klingon;
