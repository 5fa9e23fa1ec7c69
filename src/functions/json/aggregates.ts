// Gathering a group's values into JSON.
import type { Pausing } from "../../common/pausing.ts";
import { itemType, Json, listType, mapType, Utf8 } from "../../types/data_type.ts";
import { listVector, structVector, type Vector } from "../../vector/vector.ts";
import { Collections } from "../aggregate/collect.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { emptyFrames, type Frames } from "../frames.ts";
import type { AggregateFunction, AggregateSite } from "../function.ts";
import { ANY, TEXT } from "../type_classes.ts";
import { engine } from "./load.ts";

function* collectArrays([values]: readonly Vector[], frames: Frames, site: AggregateSite): Pausing<Vector> {
  const type = listType(site.args[0].type);
  yield;
  return engine.get().toJson(listVector(type, values, frames.starts, frames.ends, emptyFrames(frames)), type, site);
}

function* collectObjects(members: readonly Vector[], frames: Frames, site: AggregateSite): Pausing<Vector> {
  engine.get().checkKeys(members[0]);
  const type = mapType(Utf8, site.args[1].type);
  const entries = structVector(itemType(type), members[0].length, members);
  yield;
  return engine.get().toJson(listVector(type, entries, frames.starts, frames.ends, emptyFrames(frames)), type, site);
}

export const jsonGroupArray: AggregateFunction = defineAggregate({
  name: "json_group_array",
  aliases: ["json_agg", "jsonb_agg"],
  signature: { args: { value: ANY }, returns: Json },
  doc: "A JSON array of the values, with their NULLs.",
  examples: [{ sql: "SELECT json_group_array(x ORDER BY x) FROM (VALUES (2), (1)) t(x)", result: "[1,2]" }],
  orderSensitive: true,
  load: engine.load,
  accumulator: (site) => new Collections(site, collectArrays),
  overFrames: collectArrays,
});

export const jsonGroupObject: AggregateFunction = defineAggregate({
  name: "json_group_object",
  aliases: ["json_object_agg", "jsonb_object_agg"],
  signature: { args: { key: TEXT, value: ANY }, returns: Json },
  doc: "A JSON object with a member for each row.",
  examples: [{ sql: "SELECT json_group_object(k, v) FROM (VALUES ('a', 1)) t(k, v)", result: '{"a":1}' }],
  orderSensitive: true,
  load: engine.load,
  accumulator: (site) => new Collections(site, collectObjects),
  overFrames: collectObjects,
});
