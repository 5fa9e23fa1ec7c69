// What the driver imports as Quern.
export { SessionContext } from "quern";
