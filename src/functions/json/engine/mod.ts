// The code of the JSON functions, which loads on first use.
export { entriesOf, fromJson, jsonOfArguments, toJson } from "./convert.ts";
export { lookupKernel, type ReadingName, validityOf } from "./lookup.ts";
export { asTypeName, contains, mapTrees, mergePatch, printTree, structureOf } from "./tree.ts";
