// The code of the JSON functions, which loads on first use.
export { fromJson } from "./from_json.ts";
export { lookupKernel, validityOf } from "./lookup.ts";
export { allNodes, textEntries } from "./rows.ts";
export { structure } from "./structure.ts";
export { checkKeys, jsonOfArguments, toJson } from "./to_json.ts";
export { contains, mergePatch, pretty, stripNulls } from "./whole.ts";
