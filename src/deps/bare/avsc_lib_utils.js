export * from "avsc/lib/utils.js";
export { default } from "avsc/lib/utils.js";
