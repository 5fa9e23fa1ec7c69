export * from "avsc/lib/types.js";
export { default } from "avsc/lib/types.js";
